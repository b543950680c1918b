"""Chapter 1's contract to drag, against the market itself."""

import re

import numpy as np
import pytest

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
    tap,
)

PAGE = "chapters/01-static-model.html"
LAST = (35, 70)
TYPES = [
    cl.WorkerType([0.02, 0.20], [[0.8, 0.2], [0.2, 0.8]]),
    cl.WorkerType([0.16, 0.40], [[0.8, 0.2], [0.2, 0.8]]),
    cl.WorkerType([0.10, 0.30], [[1.0, 0.0], [0.6, 0.4]]),
]
MARKET = cl.FiniteMarket([0.3, 1.0], TYPES, [0.4, 0.3, 0.3])
ROUNDED = 0.000501


def contract(base, bonus):
    return [base / 100, (base + bonus) / 100]


@pytest.fixture(scope="module")
def play(open_page, address):
    page = open_page(address + PAGE, typeset=False, viewport={"width": 1280, "height": 900})
    play = find_play(page, "contract")
    centre_on(play)
    yield play
    assert page.problems == []
    page.close()


def go_to(play, *point):
    play.page.mouse.click(*spot(play, point, LAST))


def assert_shows(play, base, bonus):
    x, text = contract(base, bonus), shown(play)
    assert (text["base pay"], text["bonus"]) == (f"{base / 100:.2f}", f"{bonus / 100:.2f}")
    assert text["payments"] == f"{x[0]:.2f} rough, {x[1]:.2f} clean"
    exact = [MARKET.value(x), MARKET.payment(x), MARKET.utility(x)]
    assert [number(text[name]) for name in "VPU"] == pytest.approx(exact, abs=ROUNDED)
    entries = play.locator("td").evaluate_all(
        "all => all.map(entry => [entry.innerText, entry.matches('.chosen')])"
    )
    payoffs = np.concatenate([worker.payoffs(x) for worker in TYPES])
    assert [number(entry) for entry, _ in entries] == pytest.approx(payoffs, abs=ROUNDED)
    chosen = [k % 3 for k, (_, marked) in enumerate(entries) if marked]
    assert chosen == [worker.best_response(x) for worker in TYPES]


def test_the_numbers_follow_the_mouse_and_nothing_jumps(play):
    layouts = set()
    points = np.random.default_rng(0).integers(0, np.add(LAST, 1), (8, 2))
    for point in [*points, (0, 0), LAST, (10, 40), (10, 30)]:
        by_mouse(play.page, spot(play, (20, 20), LAST), spot(play, point, LAST))
        assert_shows(play, *point)
        layouts.add(str([play.bounding_box(), play.locator("table").bounding_box()]))
    assert len(layouts) == 1


def test_the_keys_move_by_cents_and_stop_at_the_edge(play):
    go_to(play, 1, 30)
    for key, point in [
        ("ArrowDown", (1, 29)),
        ("Shift+ArrowUp", (1, 34)),
        ("Shift+ArrowLeft", (0, 34)),
        ("ArrowRight", (1, 34)),
    ]:
        play.get_by_role("application").press(key)
        assert_shows(play, *point)


@pytest.mark.parametrize(
    ("here", "there", "words"),
    [
        ((10, 40), (9, 40), "less base pay and the novice worker declines: you lose"),
        ((25, 39), (25, 40), "more bonus and the busy worker takes care: you gain"),
        ((0, 30), (0, 29), "less bonus and the practised worker skims: you lose"),
    ],
)
def test_a_cliff_next_door_is_named_with_its_height(play, here, there, words):
    go_to(play, *here)
    height = abs(MARKET.utility(contract(*here)) - MARKET.utility(contract(*there)))
    assert shown(play)["cliff"] == f"One cent {words} {height:.3f}."
    go_to(play, 25, 15)
    assert shown(play)["cliff"] == "No cliff within one cent."


def test_a_slice_jumps_where_somebody_changes_her_effort_and_can_be_dragged(play):
    go_to(play, 20, 10)
    line = [contract(20, bonus) for bonus in range(LAST[1] + 1)]
    changes = np.diff([worker.best_response(line) for worker in TYPES]).any(axis=0)
    path = play.locator(".contract-drops").last.get_attribute("d")
    x0, y0, _, y1 = np.array(re.findall(r"[\d.]+", path), float).reshape(-1, 4).T
    box = play.locator(".contract-curve svg").last.bounding_box()
    assert x0 / box["width"] * LAST[1] == pytest.approx(np.flatnonzero(changes), abs=0.01)
    jumps = np.diff(MARKET.utility(line))[changes]
    assert (y0 - y1) / (y0 - y1)[0] == pytest.approx(jumps / jumps[0], abs=0.02)

    start, end = ((box["x"] + box["width"] * bonus / LAST[1], box["y"] + 20) for bonus in (5, 44))
    by_mouse(play.page, start, end)
    assert_shows(play, 20, 44)
    mark = play.locator(".contract-mark").last.bounding_box()
    assert [mark["x"] + 5, mark["width"], mark["height"]] == pytest.approx([end[0], 10, 10], abs=1)


def test_on_a_phone_a_finger_drags_it_and_reaches_single_cents(open_page, address):
    page = open_page(address + PAGE, typeset=False, **PHONE)
    play = find_play(page, "contract")
    centre_on(play.locator(".play-live"))
    first, last = (play.locator(f".contract-{p}").bounding_box() for p in ("numbers", "slices"))
    assert last["y"] + last["height"] - first["y"] <= PHONE["viewport"]["height"]
    scrolled = page.evaluate("scrollY")
    by_finger(page, spot(play, (30, 5), LAST), spot(play, (10, 15), LAST))  # sideways
    assert_shows(play, 10, 15)
    by_finger(page, spot(play, (10, 15), LAST), spot(play, (10, 40), LAST))  # by the dot
    assert_shows(play, 10, 40)
    assert page.evaluate("scrollY") == scrolled
    play.get_by_role("button", name="One cent less base pay").tap()
    play.get_by_role("button", name="One cent more bonus").tap()
    assert_shows(play, 9, 41)

    tap(page, spot(play, (25, 60), LAST))
    play.locator("[data-shows=bonus]", has_text="0.60").wait_for()
    assert_shows(play, 25, 60)
    assert page.problems == []
    page.close()


def test_in_print_the_still_takes_its_place(play):
    assert not play.locator(".play-still").is_visible()
    play.page.emulate_media(media="print")
    visible = [play.locator(part).is_visible() for part in (".play-still", ".play-live")]
    play.page.emulate_media(media="screen")
    assert visible == [True, False]
