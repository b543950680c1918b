"""A released name stays where it was, and takes the arguments that it took."""

from pkgutil import resolve_name

import pytest

from tests.releases.interface import parameters
from tests.releases.processes import in_new_python
from tests.releases.stored import RELEASES, table

NAMES = [(release, name) for release in RELEASES for name in table(release, "names")]
HOMES = sorted(
    {(table(release, "names")[name]["module"], *name.rsplit(".", 1)) for release, name in NAMES}
)
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def assert_each_is_the_public_object(statements):
    """One interpreter tries every name. `statements` must set `found` from `home` and `name`."""
    script = f"""
        import importlib
        import contractlab
        reached = []
        for home, public, name in {HOMES}:
            try:
                {statements}
                reached.append((found, home, public, name))
            except (ImportError, AttributeError) as error:
                print(home, name, error)
        for found, home, public, name in reached:
            if found is not getattr(importlib.import_module(public), name):
                print(home, name, "is another object")
    """
    assert in_new_python(script) == ""


def test_each_name_can_be_imported_from_the_module_that_defined_it():
    assert_each_is_the_public_object("exec(f'from {home} import {name} as found')")


def test_each_name_can_be_reached_after_importing_that_module():
    assert_each_is_the_public_object("exec(f'import {home}; found = {home}.{name}')")


def test_each_name_can_be_reached_by_attributes_alone():
    assert_each_is_the_public_object(
        "'display' in home and __import__(public); found = eval(f'{home}.{name}')"
    )


def _same_default(name, now, released):
    # A picture's description is prose, and may be reworded.
    return now is not None if name == "alt" else now == released


def broken_calls(released, now):
    """The ways in which a call that a release accepted would now fail, or mean something else."""
    current = {name: (place, kind, default) for place, (name, kind, default) in enumerate(now)}
    for place, (name, kind, default) in enumerate(released):
        if kind.startswith("VAR_"):
            if kind not in [each[1] for each in now]:
                yield f"it no longer takes any {name}"
        elif name not in current:
            yield f"{name} is gone"
        elif default is not None and not _same_default(name, current[name][2], default):
            yield f"the default of {name} is {current[name][2]}, but was {default}"
        elif kind in BY_POSITION and current[name][:2] != (place, kind):
            yield f"{name} has moved"
    known = [each[0] for each in released]
    for name, kind, default in now:
        if name not in known and default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and has no default"


@pytest.mark.parametrize(
    ("now", "count"),
    [
        (lambda a, b=1, c=2: None, 0),
        (lambda a: None, 1),
        (lambda a, b=2: None, 1),
        (lambda a, c=2, b=1: None, 1),
        (lambda a, *, b=1: None, 1),
        (lambda a, b=1, *, c: None, 1),
    ],
)
def test_the_comparison_allows_only_new_optional_arguments(now, count):
    assert len(list(broken_calls(parameters(lambda a, b=1: None), parameters(now)))) == count


@pytest.mark.parametrize(("release", "name"), NAMES)
def test_a_name_keeps_its_members_and_their_arguments(release, name):
    released, (public, short) = table(release, "names")[name], name.rsplit(".", 1)
    module = resolve_name(public)
    assert short == "BaseLearner" or short in module.__all__
    thing = getattr(module, short)
    assert not released["members"].keys() - dir(thing)
    if released["parameters"] is not None:
        assert not list(broken_calls(released["parameters"], parameters(thing)))
    for member, taken in released["members"].items():
        if taken is not None:
            assert not list(broken_calls(taken, parameters(getattr(thing, member)))), member
