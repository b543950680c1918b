"""Lay out the files that came with a notebook, as that notebook would look for them."""

import os
import re
from itertools import groupby

from coursekit.intake.sites.claims import Claim

# Canvas turns a second helpers.py into helpers-1.py, and a browser into helpers (1).py.
_RENAMED = re.compile(r"(?P<stem>.+?)(?P<count>(?:-\d\d?| ?\(\d+\))+)(?P<suffix>\.\w+)")
_UNSAFE = re.compile(r"[/\\:\0]|^\.|^$")


def companions(notebook: Claim, others: list[Claim]) -> dict[str, Claim]:
    """By relative path. Of two files with one path, the later wins, and then the nearer."""

    def shared_folders(claim: Claim) -> int:
        return len(os.path.commonprefix([notebook.path[:-1], claim.path[:-1]]))

    def rank(claim: Claim) -> tuple[str, int, int, int]:
        same_zip = len(os.path.commonprefix([notebook.file.name, claim.file.name]))
        return claim.submitted, shared_folders(claim), claim.upload, same_zip

    laid_out: dict[str, Claim] = {}
    folders: set[str] = set()

    def place(path: tuple[str, ...], claim: Claim) -> None:
        *above, name = ("/".join(path[: end + 1]) for end in range(len(path)))
        if name not in laid_out and name not in folders and laid_out.keys().isdisjoint(above):
            laid_out[name] = claim
            folders.update(above)

    safe = [claim for claim in others if not any(map(_UNSAFE.search, claim.path))]
    for _, attempt in groupby(sorted(safe, key=rank, reverse=True), lambda claim: claim.submitted):
        renamed = []
        for claim in attempt:
            # A file from outside the notebook's folder is brought in, since `..` is not safe.
            path = claim.path[shared_folders(claim) :]
            place(path, claim)
            if match := _RENAMED.fullmatch(path[-1]):
                order = (claim.upload, [int(n) for n in re.findall(r"\d+", match["count"])])
                renamed.append((order, (*path[:-1], match["stem"] + match["suffix"]), claim))
        for _, path, claim in sorted(renamed, key=lambda one: one[0], reverse=True):
            place(path, claim)
    return dict(sorted(laid_out.items()))
