"""Chapter 3's cell to drag, against the package's widths."""

import re

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from tests.site.dragging import (
    PHONE,
    by_finger,
    by_mouse,
    centre_on,
    find_play,
    number,
    shown,
    spot,
)

PAGE = "chapters/03-virtual-width.html"
LAST = (100, 100)
SMOOTH, CLIFF = "Smooth market", "Market with a cliff"
MARKETS = {SMOOTH: cl.HighLowMarket(stats.uniform()), CLIFF: cl.HighLowMarket(0.3)}
ROUNDED = 0.000501


@pytest.fixture(scope="module")
def play(open_page, address):
    page = open_page(address + PAGE, typeset=False, viewport={"width": 1280, "height": 900})
    play = find_play(page, "cell")
    centre_on(play)
    yield play
    assert page.problems == []
    page.close()


def choose(play, name):
    play.get_by_role("button", name=name).click()
    play.get_by_role("button", name=name, pressed=True).wait_for()


def slide_to(play, base, bonus, side):
    for name, cents in {"Side": side, "Base pay": base, "Bonus": bonus}.items():
        play.get_by_role("slider", name=name).fill(str(cents))


def pull_the_grip(play, hand, cents):
    box = play.locator(".cell-grip").bounding_box()
    start = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
    pull = np.subtract(spot(play, (cents, cents), LAST), spot(play, (0, 0), LAST))
    hand(play.page, start, start + pull)


def assert_shows(play, name, base, bonus, side):
    market, text = MARKETS[name], shown(play)
    cell = cl.Cell([base / 100, bonus / 100], [(base + side) / 100, (bonus + side) / 100])
    for anchor, corner, x in zip(
        ["lower", "upper"], [cell.low, cell.high], cell.anchors, strict=True
    ):
        assert text[f"{anchor} increments"] == "{:.2f}, {:.2f}".format(*corner)
        assert text[f"{anchor} payments"] == "{:.2f}, {:.2f}".format(*x)
        exact = [market.value(x), market.payment(x), market.utility(x)]
        displayed = [number(text[f"{anchor} {part}"]) for part in "VPU"]
        assert displayed == pytest.approx(exact, abs=ROUNDED)
    points = 10 * side + 1
    grid = np.stack(np.meshgrid(*np.linspace(cell.low, cell.high, points).T), axis=-1)
    inside, (lower, upper) = market.utility(cl.payments(grid)), cell.anchors
    expected = {
        "lowest": inside.min(),
        "highest": inside.max(),
        "width": cl.width(market, cell, points),
        "floor": market.value(lower) - market.payment(upper),
        "ceiling": market.value(upper) - market.payment(lower),
        "virtual": cl.virtual_width(market, cell),
    }
    assert {key: number(text[key]) for key in expected} == pytest.approx(expected, abs=ROUNDED)


@pytest.mark.parametrize("name", MARKETS)
def test_the_numbers_follow_the_sliders_and_nothing_jumps(play, name):
    choose(play, name)
    rng, layouts = np.random.default_rng(0), set()
    cells = [(*rng.integers(0, 101 - side, 2), side) for side in rng.integers(2, 60, 4)]
    for cell in [*cells, (0, 0, 100), (99, 99, 1), (0, 37, 1)]:
        slide_to(play, *cell)
        assert_shows(play, name, *cell)
        layouts.add(str([play.bounding_box(), play.locator(".cell-cards").bounding_box()]))
    assert len(layouts) == 1


def test_the_width_counts_the_top_of_a_cliff_between_two_whole_cents(play):
    choose(play, CLIFF)
    slide_to(play, 0, 37, 1)
    # Care starts at a bonus of 0.3 / 0.8, where it leaves you 0.86 − 0.3. At 0.38 it is 0.556.
    assert shown(play)["highest"] == "0.560"


def test_the_mouse_moves_and_resizes_it_within_the_space(play):
    choose(play, CLIFF)
    slide_to(play, 10, 20, 30)
    by_mouse(play.page, spot(play, (15, 25), LAST), spot(play, (45, 35), LAST))
    assert_shows(play, CLIFF, 40, 30, 30)
    pull_the_grip(play, by_mouse, -26)
    assert_shows(play, CLIFF, 40, 30, 4)
    by_mouse(play.page, spot(play, (42, 32), LAST), spot(play, (100, 62), LAST))
    assert_shows(play, CLIFF, 96, 60, 4)
    pull_the_grip(play, by_mouse, 10)
    assert_shows(play, CLIFF, 96, 60, 4)
    play.page.mouse.click(*spot(play, (20, 80), LAST))
    assert_shows(play, CLIFF, 18, 78, 4)


def test_the_keys_move_and_resize_it(play):
    choose(play, SMOOTH)
    slide_to(play, 0, 20, 2)
    for key, cell in [
        ("ArrowLeft", (0, 20, 2)),
        ("ArrowUp", (0, 21, 2)),
        ("Shift+ArrowDown", (0, 21, 1)),
        ("Shift+ArrowLeft", (0, 21, 1)),
        ("Shift+ArrowRight", (0, 21, 2)),
    ]:
        play.get_by_role("application").press(key)
        assert_shows(play, SMOOTH, *cell)


@pytest.mark.parametrize("cell", [(10, 20, 30), (0, 0, 100), (90, 30, 10)])
def test_the_picture_draws_the_utilities_to_scale_inside_the_band(play, cell):
    choose(play, CLIFF)
    slide_to(play, *cell)
    text = shown(play)
    band, frame = play.locator(".cell-band"), play.locator(".cell-trap").bounding_box()
    top, height = (float(band.get_attribute(name)) for name in ("y", "height"))
    assert 0 < top < top + height < frame["height"]
    dots = np.array(re.findall(r",([\d.]+)h", play.locator(".cell-dots").get_attribute("d")), float)
    drawn = number(text["ceiling"]) - (dots - top) / height * number(text["virtual"])
    extremes = [number(text["lowest"]), number(text["highest"])]
    assert [drawn.min(), drawn.max()] == pytest.approx(extremes, abs=0.01)  # dots are whole cents


def test_on_a_phone_a_finger_moves_and_resizes_it_in_sight_of_the_numbers(open_page, address):
    page = open_page(address + PAGE, typeset=False, **PHONE)
    play = find_play(page, "cell")
    choose(play, CLIFF)
    centre_on(play.locator(".play-columns"))
    first, last = (play.locator(part).bounding_box() for part in (".cell-trap", "table"))
    assert last["y"] + last["height"] - first["y"] <= PHONE["viewport"]["height"]
    assert play.locator(".cell-grip").bounding_box()["width"] >= 44
    scrolled = page.evaluate("scrollY")
    by_finger(page, spot(play, (20, 30), LAST), spot(play, (60, 40), LAST))
    assert_shows(play, CLIFF, 50, 30, 30)
    pull_the_grip(play, by_finger, 20)
    assert_shows(play, CLIFF, 50, 30, 50)
    by_finger(page, spot(play, (75, 55), LAST), spot(play, (75, 30), LAST))  # by its middle
    assert_shows(play, CLIFF, 50, 5, 50)
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [scrolled, 390]
    assert page.problems == []
    page.close()
