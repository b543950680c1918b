"""Seeded results stay as released, with the other libraries and without them."""

import json

import pytest

from tests.releases.cases import CASES, attempt
from tests.releases.processes import with_numpy_alone
from tests.releases.stored import (
    SEEDED_RELEASE,
    assert_all_as_released,
    assert_as_released,
    differences,
    table,
)

RELEASED = table(SEEDED_RELEASE, "seeded")


def test_every_case_has_a_released_result():
    assert CASES.keys() == RELEASED.keys()


@pytest.mark.parametrize(
    ("found", "count"),
    [
        ({"total": [0.5], "about index": [0.5 + 1e-13]}, 0),
        ({"total": [0.5 + 2**-53], "about index": [0.5]}, 1),
        ({"total": [0.5], "about index": [0.5 + 1e-11]}, 1),
        ({"total": [float("nan")], "about index": []}, 2),
        ({"total": [0.5]}, 1),
    ],
)
def test_the_comparison_forgives_only_the_last_digits_of_marked_results(found, count):
    assert len(list(differences(found, {"total": [0.5], "about index": [0.5]}))) == count


@pytest.mark.parametrize("name", RELEASED)
def test_in_an_ordinary_install(name):
    assert_as_released(attempt(CASES[name]), RELEASED[name])


# One test, because each process of a parallel run would otherwise compute all the cases.
def test_with_numpy_alone():
    script = "from tests.releases.cases import all_results; print(all_results())"
    assert_all_as_released(json.loads(with_numpy_alone(script)))
