"""Canvas: `NAME_[LATE_]USER_UPLOAD_FILE`, or `NAME_[LATE_]USER_text.html` or `_link.html`.

A group's download has the group's name and one member's id. An anonymous one starts
`[LATE_]anon_ID`. The source is lib/content_zipper.rb in Canvas.
"""

import re
from collections.abc import Iterator

from coursekit.assignments import assignments
from coursekit.intake.listing import File
from coursekit.intake.sites.claims import TYPED, Claim, Person
from coursekit.intake.sites.words import COURSEWORK, words

_WORK = r"_(?:(?P<upload>(?!0\d)\d+)_(?P<file>.+)|(?P<entry>text|link)\.html)"
_USER = r"_(?P<late>LATE_|late_)?(?P<id>(?!0\d)\d+)" + _WORK
# Canvas takes the underscores from round a number inside a name, but not from one at its end.
_NAME = r"[^_]+(?:_(?!\d+_|LATE_|late_)[^_]*)*?"
_PLAIN = re.compile(rf"(?P<name>{_NAME}){_USER}")
_NUMBERED = re.compile(rf"(?P<name>{_NAME}_(?P<number>\d+)){_USER}")
_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[A-Za-z0-9]{5})" + _WORK)
_GROUP = re.compile("team|group|grp|pair")
_DATE = re.compile(r"_(?:20\d\d_[01]?\d_[0-3]?\d|[0-3]?\d_[0-3]?\d_20\d\d)(?!\d)")
_ENTRIES = {"text": TYPED, "link": "a link was handed in, not a notebook"}


def read(files: list[File]) -> Iterator[Claim]:
    readings = {file: _readings(file.parts[0]) for file in files}
    sure_ids = [found[0]["id"] for found in readings.values() if len(found) == 1]
    shortest_id = min(map(len, sure_ids), default=3)
    for file, found in readings.items():
        if not found:
            continue
        match, doubt = _choose(found, shortest_id)
        person, late = Person(match["name"].strip(), match["id"], "canvas"), bool(match["late"])
        if match["entry"]:
            yield Claim(file, person, note=_ENTRIES[match["entry"]], late=late)
        else:
            path = (match["file"], *file.parts[1:])
            yield Claim(file, person, path, doubt, late=late, upload=int(match["upload"]))


def _readings(name: str) -> list[re.Match[str]]:
    if anonymous := _ANONYMOUS.fullmatch(name):
        return [anonymous]
    return [m for m in (_PLAIN.fullmatch(name), _NUMBERED.fullmatch(name)) if m and _credible(m)]


def _credible(match: re.Match[str]) -> bool:
    """Whether Canvas wrote this name, rather than someone who numbers or dates their files."""
    name = match["name"]
    if name.lower() in assignments() or words(name)[:1] in (["gradebook"], ["submissions"]):
        return False
    date = _DATE.search(match.string)
    if date and date.start() <= match.start("upload") < date.end():
        return False
    if re.fullmatch(r"20\d\d", match["id"]) and int(match["upload"] or 13) <= 12:
        return False  # a year and a month
    if "_" not in name and not COURSEWORK.issuperset(words(name) or [name]):
        return True
    # An odd name must be spelt as Canvas spells them, and be a group's or have sizeable ids.
    sizeable = min(int(match["id"]), int(match["upload"] or match["id"])) >= 100
    spelt = name == name.lower() and re.fullmatch(r"\w+", name)
    return bool(spelt and (sizeable or _GROUP.search(name)))


def _choose(found: list[re.Match[str]], shortest_id: int) -> tuple[re.Match[str], str]:
    """Of three numbers in a row, the first ends a group's name or the last starts a file's."""
    if len(found) == 1:
        return found[0], ""
    plain, numbered = found
    width = len(numbered["number"])
    if width > min(len(numbered["id"]), len(numbered["upload"] or numbered["id"])):
        return plain, ""
    is_group = _GROUP.search(plain["name"]) and not plain["name"][-1].isdigit()
    if is_group and width < len(numbered["id"]):
        return numbered, ""
    if not is_group and width >= min(shortest_id, 3):
        return plain, ""
    return numbered, f"check the id: the name could also mean {plain['name']}, id {plain['id']}"
