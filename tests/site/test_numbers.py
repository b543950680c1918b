"""A number is read as people type it."""

import pytest

from tests.support import ROOT

QUESTION = "How many pages, in how many runs?"


@pytest.fixture(scope="module")
def read(browser):
    page = browser.new_page()
    page.add_script_tag(content="window.book = {}")
    page.add_script_tag(path=ROOT / "booktools/_static/reader/numbers.js")
    return lambda typed, whole=None: page.evaluate(
        "([typed, whole, question]) => book.readNumber(typed, {whole: whole ?? NaN, question})",
        [typed, whole, QUESTION],
    )


FORMS = {
    2000: ["2000", "2 000", "2\u202f000", "2'000", "2k", "2 K", "2 thousand", "2e3", "２０００"],
    2500: ["2.5k", "2,5k", "2,500.0", "2.500,0", "about 2500", "~2500 pages", "2.5k pages"],
    1e6: ["1,000,000", "1.000.000", "1 million", "1m"],
    16: ["16x", "16 ×", "x16", "×16", "16 times", "16-fold", "a factor of 16", "+16", "16."],
    0.3: ["0.30", ".3", "0,3", "0,300", "30 cents", "30c", "30¢", "$0.30", "0.3 $", "0.3 dollars"],
    4 / 3: ["4/3", "4 / 3", "1 1/3", "1⅓"],
    -0.5: ["-0.5", "−0,5", "–1/2", "-½", "-$0.50"],
    1: ["1 run", "1 page"],
    0: ["0", "0.000"],
}


@pytest.mark.parametrize("value", FORMS)
def test_natural_forms_have_one_meaning(read, value):
    assert {typed: read(typed) for typed in FORMS[value]} == {
        typed: [pytest.approx(value)] for typed in FORMS[value]
    }


def test_a_share_is_taken_of_the_whole_that_the_question_names(read):
    for typed in ("94", "94%", "94 %", "94 percent", "94 per cent", "94/100", "47 out of 50"):
        assert read(typed, 100) == [94]
    for typed in ("15", "15 runs", "30%", "15 of 50", "15/50", "3 in 10"):
        assert read(typed, 50) == [15]


def test_an_ambiguous_number_has_both_meanings_with_the_books_own_first(read):
    assert read("1,333") == [1333, 1.333]
    assert read("2.000") == [2, 2000]
    assert read("0.94", 100) == [0.94, 94]


def test_anything_else_is_no_number(read):
    others = ["", ".", "a lot", "1.2.3", "1,23,4", "10-20", "10 or 20", "1 2", "1/0", "0/0", "e5"]
    others += ["5 bananas", "30%", "1e999", "5 constructor", "<b>1</b>", "--1", "2k 3"]
    assert {typed: read(typed) for typed in others if read(typed)} == {}
