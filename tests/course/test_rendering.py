"""Written answers look as they did in Jupyter."""

import pytest
from bs4 import BeautifulSoup

from coursekit.assignments import assignments
from coursekit.returning.rendering import render

PIXEL = "data:image/png;base64,AAAA"


def shown(text):
    """The formulas' symbols, and the words round them."""
    page = BeautifulSoup(render(text), "html.parser")
    found = ["".join(formula.extract().get_text().split()) for formula in page.select("math")]
    return found, " ".join(page.get_text().split())


@pytest.mark.parametrize(
    ("text", "formulas", "words"),
    [
        ("So\n$$\na\n=\nb\n+ c\n$$", ["a=b+c"], "So"),
        ("$$a=b$$ and so $$c=d$$", ["a=b", "c=d"], "and so"),
        ("$$\na=b\n$$.\n\nThen $c$", ["a=b", "c"], ". Then"),
        ("| a | b |\n|---|---|\n| $|x|$ | end |", ["|x|"], "a b end"),
        ("$x$2 and 2$y$", ["x", "y"], "2 and 2"),
        (r"$\text{if $x<1$}$", ["ifx<1"], ""),
        (r"So \begin{align}a&=b\end{align}", ["a=b"], "So"),
        (r"$\newcommand{\E}{Q}$ then $\E$", ["Q"], "then"),
        (r"$5 or $6, \$7, `$x$` and $2 + x$", ["2+x"], "$5 or $6, $7, $x$ and"),
        ("text\n\n    $x$ in code", [], "text $x$ in code"),
        ("<ul><li><span style='color:red'>a</span></li></ul> <blink>", [], "a <blink>"),
    ],
)
def test_formulas_are_found_where_jupyter_finds_them(text, formulas, words):
    assert shown(text) == (formulas, words)


@pytest.mark.parametrize(
    "text", ["![a](attachment:a b.png)", "<div><img src=attachment:a%20b.png width=9></div>"]
)
def test_a_picture_is_shown_however_it_was_pasted(text):
    page = BeautifulSoup(render(text, {"attachment:a b.png": PIXEL}), "html.parser")
    assert ([image["src"] for image in page.select("img")], page.get_text().strip()) == (
        [PIXEL],
        "",
    )


def test_no_question_or_rubric_shows_raw_tex():
    for assignment in assignments().values():
        for question in assignment.points("written"):
            for text in assignment.rubric(question):
                words = BeautifulSoup(render(text), "html.parser").get_text()
                assert not set(words) & set("$\\"), question
