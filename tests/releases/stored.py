"""Reading what the releases did, and comparing a result with it."""

import json
import math
import tarfile
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(path.name.removesuffix(".tar.xz") for path in FOLDER.glob("*.tar.xz"))
SEEDED_RELEASE = "bd378b1"
TOLERANCE = 1e-12


def archive_of(release):
    return FOLDER / f"{release}.tar.xz"


@cache
def files(release):
    with tarfile.open(archive_of(release)) as archive:
        return {entry.name: archive.extractfile(entry).read() for entry in archive}


@cache
def table(release, name):
    return json.loads(files(release)[f"{name}.json"])


def differences(found, released, place="", tolerance=0.0):
    if isinstance(released, dict) and isinstance(found, dict) and found.keys() == released.keys():
        for name in released:
            allowed = TOLERANCE if name.startswith("about ") else tolerance
            yield from differences(found[name], released[name], f"{place}[{name!r}]", allowed)
    elif isinstance(released, list) and isinstance(found, list) and len(found) == len(released):
        for position, pair in enumerate(zip(found, released, strict=True)):
            yield from differences(*pair, f"{place}[{position}]", tolerance)
    elif not _same(found, released, tolerance):
        yield f"{place} is {found!r:.200}, but was {released!r:.200}"


def _same(found, released, tolerance):
    if not (isinstance(found, float) and isinstance(released, float)):
        return found == released
    both_missing = math.isnan(found) and math.isnan(released)
    return both_missing or math.isclose(found, released, rel_tol=tolerance, abs_tol=tolerance)


def _complaint(found, released):
    if "error" in found:
        return found["error"]
    wrong = list(differences(found, released))
    return wrong and "\n".join([f"{len(wrong)} results differ, first of all:", *wrong[:3]])


def assert_as_released(found, released):
    if complaint := _complaint(found, released):
        raise AssertionError(complaint)


def assert_all_as_released(results):
    complaints = [
        f"{name}: {complaint}"
        for name, released in table(SEEDED_RELEASE, "seeded").items()
        if (complaint := _complaint(results[name], released))
    ]
    if complaints:
        raise AssertionError("\n\n".join([f"{len(complaints)} cases differ.", *complaints]))
