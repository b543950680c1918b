"""Blackboard: `TITLE_USER_attempt_TIME_FILE`, with a receipt `TITLE_USER_attempt_TIME.txt`.

Both the title and the user may hold underscores. The receipt opens `Name: Ada Novak (USER)`.
"""

import os
import re
from collections.abc import Iterator

from coursekit.intake.listing import File
from coursekit.intake.sites.claims import Claim, Person

_NAME = re.compile(
    r"(?P<head>.+?_.+?)_attempt_(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)"
    r"(?:\.txt|_(?P<file>.+))"
)
_PERSON = re.compile(r"[^:\n]+: *(?P<name>.+) \((?P<user>.+)\)")
_RENAMED = re.compile(r"Original filename: (.+)\n\s*Filename: (.+)")
_NO_FILE = "no file was attached; any text that was typed is in this receipt"


def read(files: list[File]) -> Iterator[Claim]:
    matches = {file: match for file in files if (match := _NAME.fullmatch(file.parts[0]))}
    names, titles = {}, {}
    originals: dict[str, str] = {}
    for file, match in matches.items():
        receipt = "" if match["file"] else _text(file)
        originals |= {stored: original for original, stored in _RENAMED.findall(receipt)}
        if (who := _PERSON.match(receipt)) and match["head"].endswith(f"_{who['user']}"):
            names[who["user"]] = who["name"].strip()
            titles[match["head"]] = match["head"].removesuffix(who["user"])

    heads = {match["head"] for match in matches.values()}
    likely = set(titles.values()) or _likely_titles(heads)
    for file, match in matches.items():
        head, doubt = match["head"], ""
        fitting = [title for title in likely if head.startswith(title)]
        title = titles.get(head) or min(fitting, key=len, default="")
        if not title:
            title = head[: head.rindex("_") + 1]
            if not re.fullmatch(r"[^_]+_(\d+_)*", title):
                doubt = f"check the id: no receipt says where the title ends in {head}"
        user = head.removeprefix(title)
        own_name = originals.get(file.parts[0], match["file"])
        yield Claim(
            file,
            Person(names.get(user, user), user, "blackboard"),
            (own_name, *file.parts[1:]) if own_name else (),
            doubt if own_name else _NO_FILE,
            submitted=f"{match['day']}T{match['time'].replace('-', ':')}",
        )


def _likely_titles(heads: set[str]) -> set[str]:
    """With no receipts, a title is the start that names share, with the number that ends it."""
    if len(heads) < 2:
        return set()
    shared = os.path.commonprefix(sorted(heads)).rpartition("_")[0]
    pattern = re.compile(rf"{re.escape(shared)}_(?:\d\d?_)*")
    return {match[0] for head in heads if (match := pattern.match(head))}


def _text(file: File) -> str:
    try:
        with file.open() as stream:
            data = stream.read(100_000)
    except Exception:  # a damaged or locked zip can raise almost anything
        return ""
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    return text.replace("\r", "").lstrip()
