"""The people in a site's export, and the marks that may be theirs."""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from coursekit.spreadsheets import read_id


@dataclass(frozen=True)
class Mark:
    """One stored result. `total` is None while it awaits a hand mark, or is not graded."""

    student: str
    student_id: str
    site: str
    file: str
    total: float | None
    out_of: float
    late: bool
    feedback: Path


@dataclass(frozen=True)
class Row:
    """A line of the export. Columns are looked up in any case, and one that is absent is empty."""

    place: str
    entries: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.entries.get(column.lower(), "")

    def id(self, column: str, name: str) -> str:
        return read_id(self[column], f"{self.place}, {column} of {name}")

    def maximum(self, column: str) -> float | None:
        typed = self[column]
        if typed and (number(typed) is None or re.fullmatch(r"[1-9][.,]\d{3}", typed)):
            raise ValueError(
                f"{self.place}: {column} must be a plain number such as 100 or 12.5; got {typed!r}"
            )
        return number(typed)


@dataclass(frozen=True, eq=False)
class Person:
    name: str
    id: str  # the one that the site's import goes by
    logins: tuple[str, ...]
    row: Row = field(repr=False)

    def __str__(self) -> str:
        return self.name if self.name.endswith(self.id) else f"{self.name} ({self.id})"


class LeftOut(Exception):
    """Why a mark is nobody's for certain, and whose it might be."""

    def __init__(self, reason: str, candidates: list[Person] | None = None) -> None:
        super().__init__(reason)
        self.candidates = candidates or []


def number(typed: str) -> float | None:
    """The last comma or point is the decimal one, as in Canvas's own import."""
    plain = re.sub(r"\s|[.,](?=.*[.,])", "", typed).replace(",", ".")
    return float(plain) if re.fullmatch(r"\d+(\.\d+)?(E[+-]\d\d)?", plain) else None


def folded(text: str) -> str:
    """The same for any case, spacing and encoding of accents."""
    return " ".join(unicodedata.normalize("NFC", text.casefold()).split())


def name_key(name: str) -> str:
    last, _, first = name.partition(",")
    return folded(f"{first} {last}")


def letters(name: str) -> str:
    """What is left of a name in a file name. Enough to confirm an id, never to find a person."""
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", name.casefold())))


def choose_column(path: Path, columns: list[tuple[str, str]], wanted: list[str]) -> str:
    """Of (heading, title) pairs, the one that is wanted by either. A lone column is no safer
    than any other: last week's export has only last week's assignment."""
    keys = set(map(folded, wanted))
    found = [heading for heading, title in columns if keys & {folded(heading), folded(title)}]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(f'"{heading}"' for heading in found or dict(columns)) or "none"
    raise ValueError(
        f"{path} has {'more than one' if found else 'no'} column called "
        + " or ".join(f'"{name}"' for name in wanted)
        + f". Name the one for these marks with --column (COLUMN= for make). It has: {listed}"
    )
