"""What the name of a file or a folder suggests that it is. The words are English."""

import re

from coursekit.assignments import assignments


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_BATCH = _set(
    "all assignment assignments download downloads export homework homeworks hw problem ps pset "
    "sections set students submission submissions week canvas moodle blackboard brightspace "
    "gradescope"
)
_SECTION = _set("class cohort lab recitation sec sect section seminar stream tut tutorial")
_OCCASION = _set(
    "monday tuesday wednesday thursday friday mon tue wed thu fri morning afternoon evening "
    "online late extension extensions resit resits"
)
COURSEWORK = _BATCH | _set(
    "answer answers archive attempt backup code copy data desktop doc docs documents draft drafts "
    "exercise fig figs figure figures file files final folder helpers images img ipynb jupyter lab "
    "latest lib main master my new notebook notebooks of old output outputs part pics pictures "
    "plots project python results run scratch scripts solution solutions src task temp test tests "
    "tmp try untitled utils v version work"
)


def words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower())


def assignment_named(name: str) -> str:
    found = [one for one in assignments() if re.search(rf"{re.escape(one)}(?!\d)", name, re.I)]
    return found[0] if len(found) == 1 else ""


def is_assignment(name: str) -> bool:
    return name.lower() in map(str.lower, assignments())


def is_batch(name: str) -> bool:
    """Such as `hw1` or `Week 1 export`: neither a person nor a section."""
    return is_assignment(name) or _BATCH.issuperset(words(name) or [name])


def is_section(name: str) -> bool:
    """Such as `Section A` or `ECON101 Tuesday lab`, but not `Ada Novak lab 2`."""
    rest = [word for word in words(re.sub(r"\b[A-Z]+ ?\d{3}", "", name)) if len(word) > 2]
    allowed = _SECTION | _OCCASION | _BATCH | {"group"}
    return bool(_SECTION.intersection(rest)) and allowed.issuperset(rest)


def is_occasion(name: str) -> bool:
    """Such as `late` or `Tuesday 10am`, which suggest a section without proving it."""
    return _OCCASION.issuperset([word for word in words(name) if len(word) > 2] or [name])


def is_coursework(name: str) -> bool:
    """Such as `work`, `final v2` or `2026-10-01`: what students call their own folders."""
    dated = re.fullmatch(r"20\d\d-\d\d-\d\d.*", name)
    return bool(dated) or is_assignment(name) or COURSEWORK.issuperset(words(name) or [name])


def is_like_a_name(name: str) -> bool:
    """Capitalised or in a script without case, or else a student number or an address."""
    return bool(re.search(r"\d{5}|@", name)) or (name[:1].isalpha() and not name[:1].islower())
