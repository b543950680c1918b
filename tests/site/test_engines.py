"""Every chapter and every play works in Firefox and WebKit, and looks as it does in Chromium.

Set CONTRACTLAB_TEST_SCREENSHOTS to a folder, to get the three engines' pictures side by side.
"""

import os
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium.common import JavascriptException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.site import engines
from tests.site.serving import served
from tests.support import CHAPTERS

LAPTOP, NARROW = (1280, 800), (500, 800)
PLAYS = {
    "index": ["Play"],
    "chapters/01-static-model": [],
    "chapters/02-bandits": ["Post", "Post"],
    "chapters/03-virtual-width": [],
    "chapters/04-zooming": [],
}
# The share of the screen that may be of quite another colour. Text is placed a little
# differently by each engine, so colours are compared as averages over squares.
SQUARE, OTHER_COLOUR, GROSS = 50, 70, 0.05
# The game rolls dice, which must fall alike in every engine. Firefox's driver has a `Math` of
# its own, so this names the page's.
SAME_DICE = """let state = 1;
window.Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;"""
GO_TO = """const [selector, last] = arguments;
return (async () => {
  const target = [...document.querySelectorAll(selector)].at(last ? -1 : 0);
  await book.goTo(target);
  await Promise.all([...target.querySelectorAll('img')].map(image => image.decode()));
  while (document.querySelector('[aria-busy]')) await new Promise(requestAnimationFrame);
  document.getAnimations().forEach(animation => animation.finish());
  for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
})()"""


@pytest.fixture(scope="module")
def address(site):
    with served(site, engines.NotingErrors) as address:
        yield address


@pytest.fixture(scope="module")
def drivers():
    with ExitStack() as stack:
        yield {
            engine.__name__: stack.enter_context(engines.started(engine))
            for engine in (engines.chromium, engines.firefox, engines.webkit)
        }


def load(driver, navigate):
    """WebKit's driver sometimes returns before the new page has come."""
    driver.execute_script("window.isOld = true")
    navigate()
    has_come = "return !window.isOld && document.readyState == 'complete'"
    waiting = WebDriverWait(driver, engines.PATIENCE, 0.1, [JavascriptException])
    waiting.until(lambda driver: driver.execute_script(has_come))
    driver.execute_script("return book.laidOut")


def visit(driver, url, size):
    engines.resize(driver, *size)
    load(driver, lambda: driver.get(url))
    driver.execute_script(SAME_DICE + "book.store.clearPage()")


def view(driver, selector, last=False):
    driver.execute_script(GO_TO, selector, last)
    return engines.screenshot(driver)


def difference(one, other):
    squares = one.width // SQUARE, one.height // SQUARE
    a, b = (np.asarray(each.resize(squares, Image.Resampling.BOX), int) for each in (one, other))
    return (np.abs(a - b).max(axis=2) > OTHER_COLOUR).mean()


def compare(drivers, use, label):
    """`use` works a page in one engine, and yields pictures on the way."""
    pictures = {name: list(use(driver)) for name, driver in drivers.items()}
    for n, row in enumerate(zip(*pictures.values(), strict=True)):
        if folder := os.environ.get("CONTRACTLAB_TEST_SCREENSHOTS"):
            strip = np.hstack([picture.resize(row[0].size) for picture in row])
            Image.fromarray(strip).save(Path(folder, f"{label}-{n}.png"))
        for name, picture in zip(drivers, row, strict=True):
            assert difference(row[0], picture) <= GROSS, f"picture {n} in {name}"
    for name, driver in drivers.items():
        assert driver.execute_script("return problems") == [], name


@pytest.mark.parametrize("chapter", [chapter.stem for chapter in CHAPTERS])
def test_a_chapter(drivers, address, chapter):
    def read(driver):
        visit(driver, f"{address}chapters/{chapter}.html", LAPTOP)
        assert driver.find_elements(By.CSS_SELECTOR, "mjx-container")
        yield view(driver, "article h1")
        yield view(driver, ".box-predict")
        press(driver, "Skip all on this page")
        assert not driver.find_elements(By.CSS_SELECTOR, ".held-back")
        driver.execute_script("document.documentElement.dataset.theme = 'dark'")
        yield view(driver, "figure:not(:has(.play))")

    compare(drivers, read, chapter)


def press(within, words):
    buttons = within.find_elements(By.XPATH, f".//button[starts-with(., '{words}')]")
    next(button for button in buttons if button.is_displayed()).send_keys(Keys.ENTER)


@pytest.mark.parametrize("size", [LAPTOP, NARROW], ids=["laptop", "narrow"])
@pytest.mark.parametrize("page", PLAYS)
def test_a_play(drivers, address, page, size):
    def play(driver):
        visit(driver, f"{address}{page}.html", size)
        yield view(driver, ".play")
        live = driver.find_element(By.CSS_SELECTOR, ".play-live")
        before = live.text
        for board in live.find_elements(By.CSS_SELECTOR, "[role=application]")[:1]:
            driver.execute_script("return book.goTo(arguments[0], 'center')", board)
            drag = ActionChains(driver, duration=50).move_to_element_with_offset(board, -40, 20)
            drag.click_and_hold().move_by_offset(-20, 20).release().perform()
        # A drag may end a pixel away in another engine. The keys set the same values in all.
        for slider in live.find_elements(By.CSS_SELECTOR, "input[type=range]"):
            if slider.is_displayed():
                slider.send_keys(Keys.HOME + Keys.ARROW_RIGHT * 20)
        for words in PLAYS[page]:
            press(live, words)
        yield view(driver, ".play")
        assert live.text != before

    compare(drivers, play, f"{Path(page).name}-play-{size[0]}")


def test_an_answer_and_the_place_survive_a_reload(drivers, address):
    for name, driver in drivers.items():
        visit(driver, f"{address}chapters/{CHAPTERS[0].stem}.html", LAPTOP)
        view(driver, ".box-predict")
        driver.find_element(By.CSS_SELECTOR, "[data-letter]").click()
        before = view(driver, ".box-answer")
        load(driver, driver.refresh)
        answer = driver.find_element(By.CSS_SELECTOR, ".box-answer")
        top = driver.execute_script("return arguments[0].getBoundingClientRect().top", answer)
        assert answer.is_displayed() and 0 <= top < 150, name
        assert difference(before, engines.screenshot(driver)) == 0, name


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [
        ("<script>undefinedName()</script>", "undefinedName"),
        (
            "<p style='position: fixed; inset: 30%; background: black; border-radius: 50%'>",
            "picture",
        ),
    ],
)
def test_a_script_error_or_a_black_disc_in_one_engine_is_noticed(
    drivers, address, fault, complaint
):
    def spoil(driver):
        visit(driver, f"{address}chapters/how-to/many-cores.html", LAPTOP)
        if driver is drivers["webkit"]:
            add = "document.body.append(new Range().createContextualFragment(arguments[0]))"
            driver.execute_script(add, fault)
        yield view(driver, "article h1")

    with pytest.raises(AssertionError, match=complaint):
        compare(drivers, spoil, "spoiled")
