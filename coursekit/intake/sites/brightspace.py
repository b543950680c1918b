"""Brightspace: `USER-ASSIGNMENT - NAME - TIME`, as a folder or followed by ` - FILE`.

Each attempt has its own time, written as the instructor's account writes dates.
"""

import contextlib
import re
from collections.abc import Iterator
from datetime import datetime

from coursekit.intake.listing import File
from coursekit.intake.sites.claims import Claim, Person

_FIELD = r"(?:(?! - ).)*"
_NAME = re.compile(
    r"(?P<ids>(?P<user>\d+)-\d+) - (?P<name>.+?) - "
    rf"(?P<time>{_FIELD}\b20\d\d{_FIELD}\d\d{_FIELD})(?: - (?P<file>.+))?"
)
_TIME = re.compile(
    r"(?P<day>.+?)\s+(?P<hour>\d\d?)[:_.-]?(?P<minute>\d\d)\s*(?P<half>[AP]M)?(?: ?\(\d+\))?"
)
# A day such as 01-02-2026 is left unread, since it could be either of two.
_DAYS = ("%b %d %Y", "%B %d %Y", "%d %b %Y", "%d %B %Y", "%Y-%m-%d")


def read(files: list[File]) -> Iterator[Claim]:
    matches = {file: match for file in files if (match := _NAME.fullmatch(file.parts[0]))}
    times = {match["time"]: _iso(match["time"]) for match in matches.values()}
    in_order = sorted(matches.values(), key=lambda match: times[match["time"]])
    names = {match["ids"]: match["name"].strip() for match in in_order}
    # One unread time leaves the order of all that person's attempts unknown.
    unordered = {match["user"] for match in in_order if not times[match["time"]]}
    for file in files:
        if match := matches.get(file):
            yield Claim(
                file,
                Person(names[match["ids"]], match["user"], "brightspace"),
                tuple(filter(None, (match["file"], *file.parts[1:]))) or file.parts,
                submitted="" if match["user"] in unordered else times[match["time"]],
            )
        elif matches and file.parts == ("index.html",):
            yield Claim(file)


def _iso(text: str) -> str:
    if match := _TIME.fullmatch(re.sub("[.,]", "", text).upper().replace("SEPT ", "SEP ")):
        hour = int(match["hour"])
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"] == "PM")
        for form in _DAYS:
            with contextlib.suppress(ValueError):
                day = datetime.strptime(match["day"], form)
                return day.replace(hour=hour, minute=int(match["minute"])).isoformat()
    return ""
