"""Facts that the docs repeat agree with their sources."""

import re

import yaml
from pybtex.database import parse_file, parse_string

import contractlab as cl
from tests.support import ROOT

CITATION = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
PAGE = (ROOT / "chapters/how-to/cite.md").read_text("utf-8")
OFFERED = parse_string("".join(re.findall(r"```bibtex(.*?)```", PAGE, re.S)), "bibtex").entries


def test_the_readme_counts_the_chapters():
    (stated,) = re.findall(r"(\d+) chapters", (ROOT / "README.md").read_text("utf-8"))
    assert int(stated) == len(list(ROOT.glob("chapters/[0-9][0-9]-*")))


def test_the_citations_give_the_packages_version():
    assert CITATION["version"] == cl.__version__
    assert OFFERED["contractlab"].fields["note"].endswith(f"version {cl.__version__}")


def test_the_citations_give_the_paper_as_the_bibliography_does():
    paper = parse_file(ROOT / "chapters/reference/references.bib").entries["ho2016"]
    listed = CITATION["references"][0]
    for field in ("title", "journal", "volume", "year"):
        assert str(listed[field]) == OFFERED["ho2016"].fields[field] == paper.fields[field]
    assert OFFERED["ho2016"].persons == paper.persons
    authors = [f"{one['family-names']}, {one['given-names']}" for one in listed["authors"]]
    assert authors == [str(person) for person in paper.persons["author"]]
