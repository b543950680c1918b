"""Turn a chapter's plain Markdown into the MyST that the site is built from.

Chapters hold no directives, so that they read well in Jupyter. CONTRIBUTING.md lists the
patterns that become boxes, folds, exercises, citations and text for paper.
"""

import re
from typing import Any

import nbformat

from booktools.predictions import wire_predictions

BOX = re.compile(r"^> \*\*(?P<title>[^\n]+?)\.?\*\* *(?P<body>[^\n]*(?:\n>[^\n]*)*)", re.M)
FOLD = re.compile(r"<details>\s*<summary>(?P<title>.+?)</summary>(?P<body>.*?)</details>", re.S)
CITATION = re.compile(r"\[(?P<text>[^\]]+)\]\(reference/bibliography\.md#(?P<key>\w+)\)")
SECTION_LINK = re.compile(r"\]\((?P<page>[\w/-]+\.ipynb|)#(?P<heading>[^)\s]+)\)")
EXERCISE = re.compile(r"### Exercise (?P<number>\d+): (?P<title>[^\n]+)(?P<body>.*)", re.S)
SOLUTION = re.compile(r"#### Solution\b(?P<body>.*)", re.S)
HEADING = re.compile(r"#{1,3} ")
NUMBERED = re.compile(r"the paper's (\w+) (\d+(?:\.\d+)?)\)")
# Jupyter shows no comment. One that stands alone may hold paragraphs and lists.
PAPER = re.compile(r"(?P<alone>^)?<!-- paper: (?P<text>.*?) -->", re.S | re.M)
OPTIONAL = "Optional: "

_RESULTS = {"claim", "lemma", "theorem", "corollary", "invariant", "proposition"}
_DEFINITIONS = {"definition", "assumption", "algorithm"}


def slug(heading: str) -> str:
    """MyST's anchor for a heading, or for Jupyter's anchor of that heading."""
    return re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))


def _box(match: re.Match[str]) -> str:
    title, body = match["title"], re.sub(r"^> ?", "", match["body"], flags=re.M).strip()
    numbered = NUMBERED.search(title)
    word = slug(numbered[1] if numbered else title.split()[0])
    kind = "result" if word in _RESULTS else "definition" if word in _DEFINITIONS else word
    options = f":class: box box-{kind}\n"
    if numbered:
        options += f":name: {word}-{numbered[2].replace('.', '-')}\n"
    return f"::::{{admonition}} {title}\n{options}\n{body}\n::::"


def _citation(match: re.Match[str]) -> str:
    """The form "Auer et al., 2002" is for use inside brackets."""
    role = "alp" if match["text"][-1].isdigit() else "t"
    return f"{{cite:{role}}}`{match['key']}`"


def _for_paper(match: re.Match[str]) -> str:
    if match["alone"] is None:
        return f'<span class="paper-only">{match["text"]}</span>'
    return f'<div class="paper-only">\n\n{match["text"]}\n\n</div>'


def convert_text(text: str) -> str:
    text = PAPER.sub(_for_paper, text)
    text = BOX.sub(_box, text)
    text = FOLD.sub(
        lambda fold: (
            f":::::{{admonition}} {fold['title']}\n:class: dropdown box box-fold\n\n"
            f"{fold['body'].strip()}\n:::::"
        ),
        text,
    )
    text = CITATION.sub(_citation, text)
    return SECTION_LINK.sub(lambda link: f"]({link['page']}#{slug(link['heading'])})", text)


def convert_notebook(notebook: Any, chapter: str) -> None:
    """Rewrite the Markdown cells in place. An exercise or a solution may span several cells."""
    wire_predictions(notebook.cells)
    cells, closing, label = [], "", ""
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type != "markdown":
            continue
        text = convert_text(cell.source)
        if exercise := EXERCISE.match(text):
            label = f"{chapter}-exercise-{exercise['number']}"
            opening = f"```{{exercise-start}} {exercise['title']}\n:label: {label}\n```"
            text, closing = f"{closing}{opening}\n{exercise['body']}", "```{exercise-end}\n```\n\n"
        elif solution := SOLUTION.match(text):
            opening = f"```{{solution-start}} {label}\n:class: dropdown\n```"
            text, closing = f"{closing}{opening}\n{solution['body']}", "```{solution-end}\n```\n\n"
        elif HEADING.match(text):
            text, closing = closing + text, ""
        cell.source = text
    if closing:
        cells.append(nbformat.v4.new_markdown_cell(closing))
    notebook.cells = cells
