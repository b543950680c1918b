"""Plain folders: a student's, a section's, or a wrapper round either or round a download."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from coursekit.intake.listing import File, members
from coursekit.intake.sites import read_sites, words
from coursekit.intake.sites.claims import Claim, Person

_STRAY = "cannot tell whose it is; move it to a student's folder"
_MAX_DEPTH = 8
_ASSETS = (".png", ".jpg", ".jpeg", ".svg", ".csv", ".npy", ".npz")


@dataclass
class _Folder:
    name: str
    files: list[File]  # at any depth
    depth: int = 0

    @cached_property
    def contents(self) -> tuple[list[Claim], list[File], list["_Folder"]]:
        """What a site claims, the other loose files, and the folders with any zips of a class."""
        claims, rest = read_sites(self.files)
        loose, inside, zips = [], dict[str, list[File]](), []
        for file in rest:
            if file.parts[1:] and self.depth < _MAX_DEPTH:
                inside.setdefault(file.parts[0], []).append(file.below())
            elif zipped := self._class_in(file):
                zips.append(zipped)
            else:
                loose.append(file)
        folders = [_Folder(name, files, self.depth + 1) for name, files in inside.items()]
        return claims, loose, folders + [one for one in zips if not self._has_unpacked(one)]

    def _class_in(self, file: File) -> "_Folder | None":
        if file.is_zip and self.depth < _MAX_DEPTH:
            with contextlib.suppress(Exception):  # whoever is given the zip reports the damage
                folder = _Folder(file.parts[-1][:-4], members(file), self.depth + 1)
                if folder.is_section or folder.is_crowd or folder.exported:
                    return folder
        return None

    def _has_unpacked(self, zipped: "_Folder") -> bool:
        here = {(file.parts, file.size) for file in self.files}
        return any(
            all(((*start, *file.parts), file.size) in here for file in zipped.files)
            for start in ((), (zipped.name,))
        )

    @cached_property
    def has_work(self) -> bool:
        return any(file.may_be_work for file in self.files)

    @cached_property
    def has_own_work(self) -> bool:
        return any(file.may_be_work for file in self.contents[1])

    @cached_property
    def exported(self) -> set[Person | None]:
        """The people whom a site names here. A student's data can look like Canvas's by chance."""
        claims = [one for one in self.contents[0] if one.file.may_be_work or not self.has_work]
        people = {claim.person for claim in claims}
        # So can `ada_20231041_2_hw1.ipynb`, but no site has far fewer uploads than users.
        by_chance = all(c.person and len(c.person.id) > 5 and 0 < c.upload < 100 for c in claims)
        return set() if by_chance and len(people) == 1 else people

    @cached_property
    def candidates(self) -> list["_Folder"]:
        """The folders inside that could each be a person's."""
        return [
            folder
            for folder in self.contents[2]
            if not words.is_coursework(folder.name)
            and not words.is_section(folder.name)
            and not all(file.name.lower().endswith(_ASSETS) for file in folder.files)
        ]

    @cached_property
    def working(self) -> list["_Folder"]:
        return [one for one in self.candidates if one.has_work]

    @cached_property
    def is_section(self) -> bool:
        """Beyond doubt, by its name or because it holds a site's download."""
        return len(self.exported) > 1 or (words.is_section(self.name) and bool(self.candidates))

    @cached_property
    def is_crowd(self) -> bool:
        """Whether its shape suggests several people."""
        telling = [one for one in self.contents[2] if one.has_work or not self.has_work]
        if any(one.is_section or one.is_crowd or one.exported for one in telling):
            return True
        named = {words.assignment_named(f.parts[-1]) for one in self.working for f in one.files}
        if len(self.working) > 1:  # unless there is a folder for each assignment
            return len(named - {""}) < len(self.working) or self._holds_names
        return self._holds_names and not self.has_own_work

    @property
    def _holds_names(self) -> bool:
        return sum(words.is_like_a_name(one.name) for one in self.candidates) > 1

    @cached_property
    def is_student(self) -> bool:
        if self.is_section or self.is_crowd or self.exported:
            return False
        has_code = any(file.name.endswith(".py") for file in self.contents[1])
        if self.has_own_work or has_code or len(self.working) != 1:
            return True
        inner = self.working[0].name
        return bool(words.assignment_named(inner)) or _alike(self.name, inner)


def read(files: list[File]) -> list[Claim]:
    """A claim on every file of a download."""
    claims = list(_claims(_Folder("", files), ()))
    sections: dict[Person | None, set[str]] = {}
    for claim in claims:
        sections.setdefault(claim.person, set()).add(claim.section)
    return [_told_apart(claim, sections[claim.person]) for claim in claims]


def _told_apart(claim: Claim, sections: set[str]) -> Claim:
    """Namesakes in different sections are different people, so each needs an id."""
    if not claim.person or claim.person.id or not claim.section or len(sections) == 1:
        return claim
    return replace(claim, person=replace(claim.person, id=f"{claim.section}/{claim.person.name}"))


def _claims(parent: _Folder, section: tuple[str, ...]) -> Iterator[Claim]:
    """The claims within a folder that is known not to be one student's."""
    exported, loose, folders = parent.contents
    yield from (replace(claim, section="/".join(section)) for claim in exported)
    yield from (Claim(file, note=_STRAY) for file in loose)

    alone = len(folders) == 1 and not exported
    students = sum(one.is_student and not words.is_coursework(one.name) for one in folders)
    crowds = sum(one.is_section or one.is_crowd for one in folders)
    for folder in folders:
        plain_wrapper = words.is_batch(folder.name) or (alone and not words.is_section(folder.name))
        within = _claims(folder, section if plain_wrapper else (*section, folder.name))
        if _is_nobodys(folder, alone):
            yield from within
        elif folder.is_student or (folder.exported and not alone and _is_sorted_by_hand(folder)):
            yield from _credit(folder, section)
        elif students >= max(crowds, 1):
            yield from _among_students(folder, section, list(within))
        elif folder.is_crowd or folder.exported or (crowds and not students):
            yield from within
        elif alone or _may_be_section(folder):
            yield from _joined(folder, section, list(within))
        else:
            shared = all(_inner_names(one) == _inner_names(folder) for one in folders)
            yield from _credit(folder, section, "" if shared else _doubt(folder))


def _is_nobodys(folder: _Folder, alone: bool) -> bool:
    if folder.is_section or words.is_section(folder.name) or words.is_assignment(folder.name):
        return True
    if words.is_batch(folder.name) and (alone or not folder.has_own_work):
        return True
    if words.is_coursework(folder.name) and (not folder.has_work or (alone and folder.depth > 1)):
        return True
    return alone and len(folder.candidates) > 1 and not folder.has_own_work


def _is_sorted_by_hand(folder: _Folder) -> bool:
    """Such as `Ada/novakada_1041_501_hw1.ipynb`."""
    return all(person and _alike(folder.name, person.name) for person in folder.exported)


def _among_students(folder: _Folder, section: tuple[str, ...], within: list[Claim]) -> list[Claim]:
    """A folder beside students' folders is one more, unless there is a sign that it is not."""
    people = {claim.person for claim in within if claim.person and claim.file.may_be_work}
    named = sum(bool(person.site) or words.is_like_a_name(person.name) for person in people)
    if (named > 1 and not folder.has_own_work) or words.is_occasion(folder.name):
        return _joined(folder, section, within)
    return _credit(folder, section, _doubt(folder) if named or folder.is_crowd else "")


def _may_be_section(folder: _Folder) -> bool:
    holds_a_name = any(map(words.is_like_a_name, _inner_names(folder)))
    return holds_a_name or words.is_occasion(folder.name) or len(folder.name) == 1


def _inner_names(folder: _Folder) -> list[str]:
    return [one.name for one in folder.working]


def _alike(name: str, other: str) -> bool:
    return any(word in other.lower() for word in words.words(name) if len(word) > 2)


def _doubt(folder: _Folder) -> str:
    return f"check the name: {folder.name} could be a student or a section"


def _credit(folder: _Folder, section: tuple[str, ...], doubt: str = "") -> list[Claim]:
    person = Person(folder.name.strip())
    return [Claim(file, person, file.parts, doubt, "/".join(section)) for file in folder.files]


def _joined(folder: _Folder, section: tuple[str, ...], within: list[Claim]) -> list[Claim]:
    """Either the outer name or the inner may be the student's, so keep both."""

    def join(claim: Claim) -> Claim:
        if not claim.person or claim.person.site:
            return claim
        person = Person(f"{folder.name}/{claim.person.name}")
        return replace(claim, person=person, note=_doubt(folder), section="/".join(section))

    return [join(claim) for claim in within]
