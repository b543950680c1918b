"""The Sphinx extension for author-year citations, and for a bibliography in the same style."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pybtex.plugin
import sphinxcontrib.bibtex.plugin
from pybtex.style import template
from pybtex.style.formatting import toplevel, unsrt
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

STYLE = "book"
_LABEL = re.compile(r'(?<=role="listitem">)\s*<span class="label">.*?\]</span></span>')


def _round_brackets() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class Citations(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(default_factory=_round_brackets)
    bracket_parenthetical: BracketStyle = field(default_factory=_round_brackets)


class Entries(unsrt.Style):
    """An entry opens with what a citation gives: the first author's surname, and the year."""

    default_name_style = "lastfirst"

    def __init__(self) -> None:
        super().__init__(abbreviate_names=True)
        self.sort = self.by_surname_and_year

    @staticmethod
    def by_surname_and_year(entries: Iterable[Any]) -> list[Any]:
        return sorted(
            entries, key=lambda entry: (entry.persons["author"][0].last_names, entry.fields["year"])
        )

    def get_article_template(self, entry: Any) -> Any:
        authors = template.names("author", sep=", ", sep2=" and ", last_sep=" and ")
        year = template.join["(", template.field("year"), ")"]
        title = template.field("title")
        venue = template.first_of[
            template.optional_field("journal"), template.optional_field("booktitle")
        ]
        return toplevel[
            template.sentence[template.words[authors, year]],
            template.sentence[template.tag("em")[title] if entry.type == "book" else title],
            template.sentence[
                template.tag("em")[venue],
                template.optional_field("publisher"),
                template.optional_field("howpublished"),
                template.optional_field("volume"),
                template.optional[unsrt.pages],
            ],
            template.sentence[template.optional_field("note")],
        ]

    get_book_template = get_inproceedings_template = get_misc_template = get_article_template


def list_entries(app: Any, page: str, layout: str, context: Any, doctree: Any) -> None:
    """Docutils gives each entry a number that nothing cites, and a role that ARIA has withdrawn."""
    if "body" in context:
        body = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
        context["body"] = _LABEL.sub("", body)


def setup(app: Any) -> dict[str, Any]:
    pybtex.plugin.register_plugin("pybtex.style.formatting", STYLE, Entries)
    sphinxcontrib.bibtex.plugin.register_plugin(
        "sphinxcontrib.bibtex.style.referencing", STYLE, Citations
    )
    app.connect("html-page-context", list_entries)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
