"""Moodle: `NAME_ID_assignsubmission_PLUGIN`, as a folder or as the start of a file's name.

The name may be a group's, or "Participant" under blind marking. The default group has no id.
The source is mod/assign/classes/downloader.php in Moodle.
"""

import re
from collections.abc import Iterator

from coursekit.intake.listing import File
from coursekit.intake.sites.claims import TYPED, Claim, Person

_NAME = re.compile(
    r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_(?P<plugin>[^\W_]+)(?:_(?P<file>.*))?"
)


def read(files: list[File]) -> Iterator[Claim]:
    for file in files:
        if match := _NAME.fullmatch(file.parts[0]):
            person = Person(match["name"].strip(), match["id"] or "", "moodle")
            path = tuple(filter(None, (match["file"], *file.parts[1:]))) or file.parts
            if match["plugin"] == "onlinetext" and not file.may_be_work:
                yield Claim(file, person, note=TYPED)
            else:
                yield Claim(file, person, path)
