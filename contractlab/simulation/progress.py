"""What a long computation tells the one who waits for it."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from contractlab import _checks as check
from contractlab._libraries import optional

Progress = Callable[[int], object]  # is told how much more has been done


def is_quiet() -> bool:
    """The book's build and its checks set this, since a bar differs from one run to the next."""
    return bool(os.environ.get("CONTRACTLAB_QUIET")) or sys.stderr is None


def say(message: str) -> None:
    if not is_quiet():
        print(message, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(total: int, unit: str, wanted: bool, delay: float = 0) -> Iterator[Progress]:
    """Give a function that moves the bar on by so many units. Without tqdm there is no bar."""
    if not check.flag("progress", wanted) or is_quiet() or not (library := optional("tqdm")):
        yield lambda units: None
        return
    with library.tqdm(
        total=total, unit=unit, unit_scale=total > 999, leave=False, delay=delay
    ) as bar:
        yield bar.update
