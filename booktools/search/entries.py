"""Group a page's passages into entries. A search lists each entry at most once."""

import re
from typing import Any, TypedDict

from bs4 import BeautifulSoup, Tag

from booktools.search.passages import HEADINGS, Anchors, classes, find_passages, is_code, text_of

# These boxes have the same title everywhere, so they count as part of their section.
_UNTITLED_BOXES = {"box-goals", "box-predict", "box-answer", "box-note", "box-warning"}
_PAPERS_NUMBER = re.compile(r"(?:after )?the paper['’]s (\w+ (?:\d+(?:\.\d+)?|[A-Z]))\)")
_HANDOUT = re.compile(r"assignments/hw\d+\.ipynb$")
_BOX_WORD = re.compile(r"^(Optional:|\w+ \()")


class Entry(TypedDict):
    kind: str  # page, section, term, box, exercise, solution, figure, assignment or object
    anchor: str
    title: str  # what the list of results shows
    topic: str  # the words of the title that say what it is about
    name: str  # such as "Lemma 3.1", if it has a number
    passages: list[tuple[str, str, str]]  # anchor, text, role (prose, code, answer or solution)


def read_page(html: str) -> tuple[str, list[Entry]]:
    """The page with an anchor on every passage, and its entries."""
    anchors = Anchors(html)
    entries: dict[int, Entry] = {}  # by the identity of the element that holds the entry
    awaits_answer = False
    for passage in find_passages(BeautifulSoup(html, "html.parser")):
        text = text_of(passage)
        around = {name for parent in passage.parents for name in classes(parent)}
        # What lies between a question and its answer shows the result, and so gives it away too.
        awaits_answer = "box-predict" in around or (awaits_answer and "box-answer" not in around)
        if "solution" in around:
            role = "solution"
        elif "box-answer" in around or (awaits_answer and "box-predict" not in around):
            role = "answer"
        else:
            role = "code" if is_code(passage) else "prose"

        if opened := _entry_opened_by(passage, text, role, anchors):
            entries.setdefault(id(_holder(passage)), opened)
            if opened["kind"] not in ("figure", "object", "assignment"):  # these are text as well
                continue
        holder = next((id(tag) for tag in passage.self_and_parents if id(tag) in entries), None)
        if holder and text and "admonition-title" not in classes(passage):
            entries[holder]["passages"].append((anchors.of(passage, text), text, role))
    return anchors.html(), list(entries.values())


def _holder(title: Any) -> Tag:
    """The element whose passages belong to the entry that has this title."""
    return title if title.name == "tr" else title.parent


def _exercise_name(exercise: Any) -> str:
    return exercise.find(class_="caption-number").text.strip()


def _entry_opened_by(passage: Any, text: str, role: str, anchors: Anchors) -> Entry | None:
    holder = _holder(passage)

    def entry(kind: str, title: str, topic: str = "", name: str = "", at: Tag = holder) -> Entry:
        anchor = anchors.of(at, text)
        return Entry(kind=kind, anchor=anchor, title=title, topic=topic, name=name, passages=[])

    is_box_title = "admonition-title" in classes(passage)
    if passage.name == "figcaption" and (label := passage.find(class_="caption-number")):
        return entry("figure", label.text, name=label.text)
    if is_box_title and "exercise" in classes(holder):
        name, topic = _exercise_name(holder), text.partition("(")[2].removesuffix(")")
        return entry("exercise", f"{name}: {topic}", topic, name)
    if is_box_title and "solution" in classes(holder):
        name = _exercise_name(holder.find_previous(class_="exercise"))
        return entry("solution", f"Solution to {name}", name=name.replace("Exercise", "Solution"))
    if role == "solution":
        return None  # a title inside a solution is part of its secret
    if is_box_title and not classes(holder) & _UNTITLED_BOXES:
        numbered = _PAPERS_NUMBER.search(text)
        topic = _BOX_WORD.sub("", re.sub(rf"\(?{_PAPERS_NUMBER.pattern}", "", text))
        return entry("box", text, topic, numbered[1] if numbered else "")
    if passage.name == "dt" and "sig-object" in classes(passage) and passage.get("id"):
        return entry("object", passage["id"], passage["id"].rpartition(".")[2], at=passage)
    if passage.name == "tr" and (handout := passage.find("a", href=_HANDOUT)):
        number, _, topic = handout.text.partition(". ")
        name = f"Assignment {number}"
        return entry("assignment", f"{name}: {topic}", topic, name)
    if passage.name in HEADINGS:
        kind = "page" if passage.name == "h1" else "section"
        if passage.find(class_="section-number"):
            number, _, topic = text.partition(". ")
            name = f"{'Chapter' if kind == 'page' else 'Section'} {number}"
            return entry(kind, f"{name}: {topic}", topic, name)
        return entry("term" if holder.find_parent(id="glossary") else kind, text, text)
    return None
