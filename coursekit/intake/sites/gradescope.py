"""Gradescope: folders `submission_NUMBER`, whose submitters are in `submission_metadata.yml`."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import yaml

from coursekit.intake.listing import File
from coursekit.intake.sites.claims import Claim, Person

_INDEX = "submission_metadata.yml"
_MAX_INDEX_BYTES = 200_000_000
# The base loader leaves every value as text, so an id such as 0123 keeps its digits.
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read(files: list[File]) -> Iterator[Claim]:
    index = next((file for file in files if file.parts == (_INDEX,)), None)
    entries, trouble = {}, f"{_INDEX} is missing; export the submissions again"
    if index:
        try:
            entries, trouble = _entries(index), f"{_INDEX} names nobody for it"
        except Exception as error:  # from the zip or from any depth of the file
            reason = " ".join(str(error).split())
            trouble = f"{_INDEX} cannot be read; export the submissions again"
            yield Claim(index, note=f"it cannot be read ({reason})")
        else:
            yield Claim(index)
        present = {file.parts[0] for file in files}
        for folder, (people, time) in entries.items():
            for person in people if folder not in present else ():
                yield Claim(index, person, note=f"the export has no {folder}", submitted=time)

    # With no index, a small number is more likely a student's own count of their drafts.
    folder_name = re.compile(r"submission_\d+" if index else r"submission_\d{3,}")
    for file in files:
        people, time = entries.get(file.parts[0], ([], ""))
        for person in people:
            yield Claim(file, person, file.parts[1:] or file.parts, submitted=time)
        if not people and folder_name.fullmatch(file.parts[0]):
            yield Claim(file, note=f"cannot tell whose it is: {trouble}")


def _entries(index: File) -> dict[str, tuple[list[Person], str]]:
    if index.size > _MAX_INDEX_BYTES:
        raise ValueError(f"it is larger than {_MAX_INDEX_BYTES // 10**6} MB")
    data = index.read()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    # Gradescope can end a document between two entries without starting another.
    table = yaml.load(re.sub(r"(?m)^(?:\.\.\.|---)[ \r]*$", "", text), _LOADER)
    if not isinstance(table, dict):
        raise ValueError("it lists no submissions")
    entries = {}
    for folder, entry in table.items():
        people = filter(None, map(_person, _field(entry, "submitters") or []))
        entries[folder] = (list(people), _iso(_field(entry, "created_at")))
    return entries


def _field(table: Any, key: str) -> Any:
    """Ruby writes its keys with a leading colon."""
    value = table.get(f":{key}", table.get(key, "")) if isinstance(table, dict) else ""
    return "" if value in ("~", "null") else value


def _person(submitter: Any) -> Person | None:
    name, sid, email = (_field(submitter, key).strip() for key in ("name", "sid", "email"))
    known_as = name or email or sid
    return Person(known_as, sid or email, "gradescope") if known_as else None


def _iso(text: str) -> str:
    try:
        time = datetime.fromisoformat(re.sub(r" (?=Z|[+-])", "", text))
    except ValueError:
        return ""
    return time.isoformat(timespec="seconds")
