"""Every Predict box on the built pages takes an answer before it shows the result."""

import nbformat
import pytest
from playwright.sync_api import expect

from booktools.predictions import ANSWER
from tests.support import CHAPTERS

OUTPUTS_SHOWN_BETWEEN = """([box, answer]) => [...document.querySelectorAll('.cell_output')].filter(
  output => box.compareDocumentPosition(output) & Node.DOCUMENT_POSITION_FOLLOWING
    && answer.compareDocumentPosition(output) & Node.DOCUMENT_POSITION_PRECEDING
    && output.checkVisibility()).length"""


@pytest.fixture
def chapter(open_page, address):
    """Open a chapter at a phone's width, without its mathematics."""
    opened = []

    def open_chapter(path, anchor="", **options):
        size = {"width": 390, "height": 800}
        opened.append(
            open_page(
                f"{address}chapters/{path.stem}.html{anchor}", False, viewport=size, **options
            )
        )
        return opened[-1]

    yield open_chapter
    for page in opened:
        assert page.problems == []
        page.close()


def stated_answers(path):
    text = "\n\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    return [box["right"] for box in ANSWER.finditer(text)]


def give(box, answer):
    if answer.isalpha():
        box.locator(f"button[data-letter={answer}]").press("Enter")
    else:
        box.get_by_label("Your answer").fill(answer)
        box.get_by_role("button", name="Check").click()
    return box.get_by_role("status").inner_text()


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_result_waits_for_the_answer(chapter, path):
    page = chapter(path)
    boxes, reasons = page.locator(".box-predict").all(), page.locator(".box-answer").all()
    for box, reason, right in zip(boxes, reasons, stated_answers(path), strict=True):
        pair = [box.element_handle(), reason.element_handle()]
        assert (reason.is_visible(), page.evaluate(OUTPUTS_SHOWN_BETWEEN, pair)) == (False, 0)
        assert give(box, right).startswith("Right.")
        assert reason.is_visible()
        assert reason.locator(".for-you").count() == 0
    assert page.locator(".held-back").count() == 0


def first_with(kind):
    return next(
        (path, n, right)
        for path in CHAPTERS
        for n, right in enumerate(stated_answers(path))
        if right.isalpha() == (kind == "choice")
    )


@pytest.mark.parametrize("kind", ["choice", "number"])
def test_a_wrong_answer_gets_its_own_line(chapter, kind):
    path, n, right = first_with(kind)
    page = chapter(path)
    for earlier in page.locator(".box-predict").all()[:n]:
        earlier.get_by_role("button", name="Skip", exact=True).click()
    box, reason = page.locator(".box-predict").nth(n), page.locator(".box-answer").nth(n)
    opening = reason.locator("p > em", has_text="If you").first.text_content()
    mistake = opening.rstrip(":").split()[-1]
    if kind == "number":
        assert give(box, "a lot!").startswith("Type one plain number")
        assert not reason.is_visible()
    wrong = {"more": "1,000,000", "less": "−1e6"}.get(mistake, mistake)
    assert give(box, wrong).startswith(f"Not {wrong}. The answer is {right}.")
    assert reason.locator(".for-you").inner_text().startswith(opening)


def test_a_reader_may_skip_and_nothing_is_withheld_from_print_or_without_scripts(chapter):
    page = chapter(CHAPTERS[0])
    reasons = page.locator(".box-answer:visible")
    assert reasons.count() == 0
    page.emulate_media(media="print")
    assert reasons.count() == len(stated_answers(CHAPTERS[0]))
    page.emulate_media(media="screen")
    page.get_by_role("button", name="Skip all on this page").first.click()
    plain = chapter(CHAPTERS[0], java_script_enabled=False).locator(".box-answer:visible")
    assert reasons.count() == plain.count() == len(stated_answers(CHAPTERS[0]))


def test_a_question_can_be_tried_again_and_a_double_click_counts_once(chapter):
    path, n, right = first_with("choice")
    page = chapter(path)
    box, reason = page.locator(".box-predict").nth(n), page.locator(".box-answer").nth(n)
    box.get_by_role("button", name="Skip", exact=True).dblclick()
    for letter in ("B" if right == "A" else "A", right):
        assert reason.is_visible()
        box.get_by_role("button", name="Try this question again").dblclick()
        page.reload()
        assert (reason.is_visible(), box.get_by_role("status").inner_text()) == (False, "")
        assert give(box, letter).startswith("Right.") == (letter == right)
    assert reason.locator(".for-you").count() == 0


def numeric_box(chapter, right):
    path = next(path for path in CHAPTERS if right in stated_answers(path))
    page = chapter(path)
    page.get_by_role("button", name="Skip all on this page").first.click()
    box = page.locator(".box-predict").nth(stated_answers(path).index(right))
    box.get_by_role("button", name="Try this question again").click()
    return box


@pytest.mark.parametrize(
    ("right", "typed"),
    [("94", "90 %"), ("1.33", "4/3"), ("0.30", "30 cents"), ("15", "30%"), ("22", "1 in 5")],
)
def test_a_number_is_read_in_the_unit_of_its_question(chapter, right, typed):
    assert give(numeric_box(chapter, right), typed).startswith("Right.")


@pytest.mark.parametrize(
    ("right", "typed", "meant"),
    [("1.33", "1,333", "1.333"), ("2,000", "2.000", "2000"), ("94", "0.94", "94")],
)
def test_the_box_asks_what_an_ambiguous_number_means(chapter, right, typed, meant):
    box = numeric_box(chapter, right)
    assert give(box, typed).startswith("Which number do you mean?")
    box.get_by_role("status").get_by_role("button").filter(has_text=meant).last.click()
    assert box.get_by_role("status").inner_text().startswith("Right.")


def test_a_link_shows_its_target_and_gives_no_answer_away(chapter):
    before = chapter(CHAPTERS[1])
    held = before.locator(".held-back").count()
    section = before.locator("section:has(> .box-predict)").first.get_attribute("id")
    assert chapter(CHAPTERS[1], f"#{section}").locator(".held-back").count() == held

    figure = before.locator(".held-back figure").first.get_attribute("id")
    page = chapter(CHAPTERS[1], f"#{figure}")
    expect(page.locator(f"#{figure}")).to_be_in_viewport()
    assert page.locator(".held-back").count() == held - 1
    assert page.locator(".box-answer:visible, .verdict:not(:empty)").count() == 0
    page.get_by_role("button", name="the question above").click()
    expect(page.locator(".box-predict:visible").first).to_be_in_viewport()
