"""List the files in a folder or a zip. They are read on demand, and never changed."""

import contextlib
import re
import shutil
import tempfile
import unicodedata
import weakref
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import IO

MAX_FILES = 20_000
MAX_INNER_ZIP_BYTES = 2_000_000_000
_LITTER = {"__macosx", "thumbs.db", "desktop.ini", "__pycache__", "icon\r"}

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class File:
    name: str  # the whole path, for messages
    parts: tuple[str, ...]  # the path from the folder that is being looked at
    size: int
    open: Opener

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read(self.size)

    def below(self) -> "File":
        return replace(self, parts=self.parts[1:])

    @property
    def is_zip(self) -> bool:
        return self.name.lower().endswith(".zip")

    @property
    def may_be_work(self) -> bool:
        return self.is_zip or ".ipynb" in self.parts[-1].lower()


def listing(path: Path) -> list[File]:
    if path.is_dir():
        return _tidy(
            (file.relative_to(path).parts, file.stat().st_size, partial(_open, file))
            for file in sorted(path.rglob("*"))
            if file.is_file() and not file.is_symlink()
        )
    if not zipfile.is_zipfile(path):
        raise ValueError(f"the submissions must be a folder or a zip file; {path} is neither")
    try:
        archive = zipfile.ZipFile(path)  # it stays open for as long as one of its files is held
    except zipfile.BadZipFile as error:
        raise ValueError(f"{path} is damaged ({error}); download it again") from None
    return _entries(archive, archive.open)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def members(file: File) -> list[File]:
    """The files in a zip that was itself listed. A damaged one can raise almost anything."""
    if file.size > MAX_INNER_ZIP_BYTES:
        raise ValueError(f"it is larger than {MAX_INNER_ZIP_BYTES // 10**6} MB")
    found = _entries(_archive(file.open), lambda info: _archive(file.open).open(info))
    return [replace(member, name=f"{file.name}/{member.name}") for member in found]


@lru_cache(maxsize=32)  # a class's zips, all open at once, would run out of file handles
def _archive(opener: Opener) -> zipfile.ZipFile:
    with contextlib.ExitStack() as stack, opener() as stream:
        # Seeking inside a compressed member starts again from its beginning, so take a copy.
        copy = stack.enter_context(tempfile.TemporaryFile())
        shutil.copyfileobj(stream, copy)
        archive = zipfile.ZipFile(copy)
        weakref.finalize(archive, stack.pop_all().close)
    return archive


def _entries(archive: zipfile.ZipFile, opener: Callable[..., IO[bytes]]) -> list[File]:
    def parts(info: zipfile.ZipInfo) -> list[str]:
        name = info.filename
        with contextlib.suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            name = name if info.flag_bits & 0x800 else name.encode("cp437").decode("utf-8")
        return [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]

    infos = (info for info in archive.infolist() if not info.filename.endswith(("/", "\\")))
    return _tidy((parts(info), info.file_size, partial(opener, info)) for info in infos)


def _tidy(entries: Iterable[tuple[Iterable[str], int, Opener]]) -> list[File]:
    kept = []
    for path, size, opener in entries:
        # Undecodable bytes in a name could not be written to the reports.
        parts = [unicodedata.normalize("NFC", p.encode("utf-8", "replace").decode()) for p in path]
        if parts and not any(part.startswith(".") or part.lower() in _LITTER for part in parts):
            kept.append(File("/".join(parts), tuple(parts), size, opener))
        if len(kept) > MAX_FILES:
            raise ValueError(f"there are more than {MAX_FILES:,} files, which is the limit")
    return kept
