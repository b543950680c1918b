"""The chapter's own count of wide cells, against the package's."""

from unittest import mock

import pytest

from contractlab import theory
from tests.book.listings import cells_with, run_code


@pytest.fixture(scope="module")
def chapter():
    marks = ("everything = ", "def least_badness(", "def wide_cells(", "def searching(")
    *counting, bounding = cells_with("07-regret", *marks)
    with mock.patch("contractlab.display.use_style"):
        names = run_code(counting)
    names.scales = [2.0**-j for j in range(-2, 8)]
    names.N = {eps: len(names.wide_cells(names.whole, eps)) for eps in names.scales}
    return run_code([bounding], **vars(names))


@pytest.mark.parametrize("eps", [4, 2, 1, 1 / 2, 1 / 4, 1 / 64])
def test_the_walk_finds_the_cells_that_the_package_does(chapter, eps):
    expected = theory.wide_cells(chapter.market, chapter.everything, eps, eps)
    assert set(chapter.wide_cells(chapter.whole, eps)) == set(expected)


def test_the_best_bound_is_the_packages(chapter):
    bound = theory.regret_bound(chapter.market, chapter.everything, chapter.T)
    assert bound.delta == chapter.best
    assert bound.total == pytest.approx(chapter.bounds[chapter.best])
