"""What a site's reader says about a file."""

from dataclasses import dataclass

from coursekit.intake.listing import File

TYPED = "a text entry was handed in, not a notebook"


@dataclass(frozen=True, order=True)
class Person:
    name: str
    id: str = ""
    site: str = ""


@dataclass(frozen=True)
class Claim:
    """Whose a file is. With no person, `note` says why not; a site's own index has neither."""

    file: File
    person: Person | None = None
    path: tuple[str, ...] = ()  # as the student named it; empty if the site wrote the file
    note: str = ""  # a doubt about the person, or what a file with no path stands for
    section: str = ""
    late: bool = False
    submitted: str = ""  # ISO time; files that share it are one attempt
    upload: int = 0  # rises with each upload, where the site numbers them
