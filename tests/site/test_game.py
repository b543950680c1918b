"""The requester's game on the site, against the package's markets and learners."""

import re
from itertools import pairwise

import numpy as np
import pytest
from matplotlib import colormaps

import contractlab as cl
from contractlab.display.tour.markets import CROWDS
from contractlab.display.tour.scores import RUNS, VERDICTS
from tests.site.dragging import by_finger, centre_on, place_in, tap
from tests.site.reading import AXE_SCRIPT, settle

BATCHES, WORKERS = 20, 100
LAPTOP, PROJECTOR = {"width": 1280, "height": 720}, {"width": 1920, "height": 1080}
PHONE = {"width": 390, "height": 664}  # what a phone's browser leaves of the screen
# Any hundred rolls in a row are spread evenly, so a batch shows its chances to within a worker.
EVEN_DICE = "() => { let roll = 0; Math.random = () => ((roll++ * 37) % 100 + 0.5) / 100; }"


@pytest.fixture(scope="module")
def page(open_page, address):
    url = f"{address}chapters/02-bandits.html#you-are-the-requester"
    page = open_page(url, typeset=False, viewport=LAPTOP, reduced_motion="reduce")
    settle(page)
    page.evaluate(EVEN_DICE)
    yield page
    assert page.problems == []
    page.close()


@pytest.fixture
def game(page):
    """A game in which nothing has been posted."""
    game = page.locator("#you-are-the-requester .game")
    page.evaluate("() => { book.store.clearPage() }")
    return game


def resize(game, size):
    game.page.set_viewport_size(size)
    settle(game.page)


def press(game, name):
    game.locator("button", has_text=re.compile(f"^{name}")).press("Enter")


def numbers(text):
    found = re.findall(r"−?\$?\d[\d,]*(?:\.\d+)?", text)
    return [float(re.sub("[$,]", "", number).replace("−", "-")) for number in found]


def read(game, what):
    return numbers(game.locator(f'[data-shows="{what}"]').inner_text())


def contract(game):
    return numbers(" ".join(game.locator(".play-value").all_inner_texts()))


def choose(game, base, bonus):
    for slider, cents in zip(game.locator("input").all(), (base, bonus), strict=True):
        slider.fill(str(cents))


def spot(game, base, bonus):
    box = game.locator(".plane-surface").bounding_box()
    across, up = (np.array([base, bonus]) + 0.5) / 101
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


def scores(game):
    lines = [line.split("\n") for line in game.locator(".game-scores > div").all_inner_texts()]
    return {line[0]: numbers(line[-1])[0] for line in lines}


def revealed(game):
    story = game.locator('[data-shows="story"]').inner_text()
    (crowd,) = (crowd for crowd in CROWDS if story == f"{crowd.name}. {crowd.story}")
    return crowd


def in_whole_dollars(amount):
    return pytest.approx(amount, abs=0.501)


def test_replays_visit_every_market_and_show_the_packages_numbers(game):
    path = np.array([(22, 23)] + [(5, 55)] * (BATCHES - 1))
    payments = path.cumsum(axis=1) / 100
    seen, openings = [], set()
    for number in [*range(1, len(CROWDS) + 1), 1]:
        assert read(game, "market") == [number, len(CROWDS)]
        openings.add(re.sub(r"Market \d", "", game.inner_html()))
        choose(game, *path[0])
        press(game, "Post")
        assert not any(crowd.name in game.text_content() for crowd in CROWDS)
        choose(game, *path[1])
        press(game, "Repeat")
        seen.append(revealed(game))
        market = seen[-1].market

        ledger = numbers(" ".join(game.locator("tbody td").all_text_contents()))
        ledger = np.reshape(ledger, (BATCHES, 7))
        counts, earned = ledger[:, 3:6], ledger[:, 6]
        assert (ledger[:, 1:3] == path).all()
        assert np.abs(counts - WORKERS * market.outcome_probabilities(payments)).max() <= 1
        assert earned == pytest.approx((counts[:, 1:] * (market.values - payments)).sum(axis=1))
        assert read(game, "total") == pytest.approx([earned.sum()])

        best, shown = cl.optimal_contract(market, cl.Mesh(0.01)), scores(game)
        top, yours = WORKERS * best.utility, WORKERS * market.utility(payments)
        assert read(game, "best") == in_whole_dollars([top, *100 * cl.increments(best.payments)])
        assert read(game, "last") == in_whole_dollars([yours[-1], *path[-1]])
        assert shown.pop("Best contract") == in_whole_dollars(BATCHES * top)
        assert shown.pop("You") == in_whole_dollars(yours.sum())
        beaten = sum(yours.sum() > score for score in shown.values())
        assert read(game, "verdict") == in_whole_dollars([100 * yours.mean() / top, beaten, 4])
        press(game, "Play a new market")
    assert set(seen[:-1]) == set(CROWDS)
    assert all(before is not after for before, after in pairwise(seen))
    assert len(openings) == 1, "the opening screen gives the market away"


def test_the_learners_scores_and_the_map_are_the_packages(game):
    game.locator("button", has_text="Repeat").dblclick()  # must not skip the ending
    crowd, shown, rounds = revealed(game), scores(game), BATCHES * WORKERS
    for name in ("UCB1", "Thompson sampling", "AgnosticZooming", "MonotoneZooming"):
        learner = getattr(cl, name.replace(" s", "S"))(crowd.market.values, cl.Mesh(0.1))
        result = cl.simulate(learner, crowd.market, rounds, RUNS, batch=WORKERS)
        assert shown[name] == in_whole_dollars(rounds * result.average_utility.mean())

    pixels = game.locator("canvas").evaluate(
        "canvas => [...canvas.getContext('2d').getImageData(0, 0, 101, 101).data].join()"
    )
    picture = np.array(pixels.split(","), dtype=int).reshape(101, 101, 4)[::-1]
    payments = cl.Mesh(0.01, outcomes=2).payments
    base, bonus = np.rint(100 * cl.increments(payments)).astype(int).T
    utility = crowd.market.utility(payments)
    viridis = colormaps["viridis"]((utility / utility.max()).clip(0, 1), bytes=True)
    assert np.abs(picture[bonus, base] - viridis).max() <= 5  # the page blends 33 of its shades


def test_a_mouse_drags_the_contract_and_the_batch_is_drawn(game):
    game.scroll_into_view_if_needed()
    mouse = game.page.mouse
    mouse.move(*spot(game, 40, 10))
    mouse.down()
    mouse.move(*spot(game, 90, 70))
    assert contract(game) == [60, 40]  # the nearest that pays at most a dollar
    mouse.move(*spot(game, 12, 47))
    mouse.up()
    assert read(game, "rough-terms") + read(game, "clean-terms") == [30, 12, 18, 100, 59, 41]
    press(game, "Post")
    counts = {outcome: read(game, outcome)[0] for outcome in ("declined", "rough", "clean")}
    assert counts == {kind: game.locator(f".game-crowd .{kind}").count() for kind in counts}
    earned = 0.18 * counts["rough"] + 0.41 * counts["clean"]
    assert read(game, "earned") == pytest.approx([earned])
    assert numbers(game.locator(".game-label").text_content()) == in_whole_dollars([earned])
    choose(game, 100, 0)  # a certain loss
    press(game, "Post")
    press(game, "Back to my best")
    assert contract(game) == [12, 47]


def test_a_whole_game_can_be_played_by_keyboard(game):
    keyboard = game.page.keyboard
    assert re.search("arrow keys.*Shift.*Enter", game.inner_text())
    game.get_by_role("application").focus()
    for key in ("ArrowRight", "Shift+ArrowUp", "ArrowDown", "Enter"):
        keyboard.press(key)
    assert (contract(game), read(game, "progress")) == ([21, 24], [19, 20])
    for key in ("Tab", "End", "Tab", "Enter"):
        keyboard.press(key)
    assert contract(game) == [99, 0]
    game.locator("button", has_text="Post").focus()
    for _ in range(BATCHES):  # once too often
        keyboard.press("Enter")
    assert game.locator("tbody tr").count() == BATCHES
    keyboard.press("Tab")
    keyboard.press("Enter")
    assert read(game, "progress") == [20, 20]


def test_a_held_enter_posts_one_batch_and_does_not_start_on_the_next_game(game):
    keyboard = game.page.keyboard

    def hold_enter(element):
        element.focus()
        for _ in range(4):
            keyboard.down("Enter")
        keyboard.up("Enter")
        return read(game, "progress")

    assert hold_enter(game.get_by_role("button", name="Post")) == [19, 20]
    assert hold_enter(game.get_by_role("application")) == [18, 20]
    assert hold_enter(game.get_by_role("button", name="Repeat")) == []
    assert hold_enter(game.get_by_role("button", name="new market")) == [20, 20]


@pytest.mark.parametrize("hand", ["mouse", "finger"])
def test_a_double_press_on_a_new_market_does_not_spend_it(game, hand):
    page, repeat = game.page, game.get_by_role("button", name="Repeat")
    centre_on(game)
    x, y = place_in(repeat)
    press(game, "Repeat")
    # The worst case, which some widths give: the one button lies where the other will be.
    again = game.get_by_role("button", name="new market")
    there = place_in(again)
    again.evaluate("(b, to) => { b.style.translate = to }", f"{x - there[0]}px {y - there[1]}px")
    page.evaluate(
        "window.count ??= () => clicks++; addEventListener('click', count, true); clicks = 0"
    )
    page.mouse.dblclick(x, y) if hand == "mouse" else tap(page, (x, y), (x + 5, y + 3))
    page.wait_for_function("clicks >= 2")
    game.locator(".game-again").evaluate("button => button.removeAttribute('style')")
    assert read(game, "market") + read(game, "progress") == [2, 6, 20, 20]
    game.get_by_role("button", name="Post").dblclick()  # a quick player loses no click
    assert read(game, "progress") == [18, 20]


def test_the_heading_follows_both_the_score_and_the_learners_beaten(game):
    tables = game.page.locator(".play script").first.text_content()
    headings = game.page.evaluate(
        """text => [[95, 4], [95, 3], [60, 3], [70, 1], [60, 2], [-5, 0]].map(([score, beaten]) => {
          const tables = {...JSON.parse(text), batches: 1};
          const learners = {...[0, 1, 2, 3].map(k => score / 100 + (k < beaten ? -0.1 : 0.1))};
          const tour = {market: {best: 100, learners}, posted: [{offer: score}], worth: x => x};
          return book.game.ending(tables, {...book, ...book.kit}, tour)[0].firstChild.textContent;
        })""",
        tables,
    )
    assert headings == [heading for *_, heading in VERDICTS]


@pytest.mark.parametrize("size", [LAPTOP, PROJECTOR], ids=["720", "1080"])
def test_full_screen_has_large_type_and_cuts_nothing_off(game, size):
    resize(game, size)
    press(game, "Full screen")
    game.page.wait_for_function("document.fullscreenElement")
    settle(game.page)
    game.page.mouse.click(*spot(game, 33, 8))
    assert contract(game) == [33, 8]
    for action in ("Post", "Repeat"):
        press(game, action)
        outside = game.locator(".game-stage *").evaluate_all("""parts => parts.filter(part => {
          const box = part.getBoundingClientRect();
          return box.left < 0 || box.top < 0 || box.right > innerWidth || box.bottom > innerHeight;
        }).map(part => part.outerHTML.slice(0, 80))""")
        assert outside == []
    assert game.locator(".game-scores .you").bounding_box()["height"] > size["height"] / 30
    press(game, "Leave full screen")
    game.page.wait_for_function("!document.fullscreenElement")


def test_on_a_phone_one_screen_holds_the_game_and_it_keeps_still(open_page, page):
    phone = open_page(page.url, typeset=False, viewport=PHONE, has_touch=True, color_scheme="dark")
    settle(phone)
    game = phone.locator(".game")
    stage = game.locator(".game-stage")
    stage.evaluate("stage => stage.scrollIntoView({block: 'end', behavior: 'instant'})")
    before = stage.bounding_box()
    assert before["y"] >= 56  # below the theme's bar
    phone.touchscreen.tap(*spot(game, 10, 45))
    game.get_by_label("Bonus: a cent more").tap()
    assert contract(game) == [10, 46]
    by_finger(phone, spot(game, 10, 46), spot(game, 10, 5))  # by the ring, so it does not scroll
    assert contract(game) == [10, 5]
    game.locator("button", has_text="Post").tap()
    assert read(game, "progress") == [19, 20]
    assert stage.bounding_box() == before
    assert phone.problems == []
    phone.close()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_no_fault_in_play_or_at_the_end(game, theme):
    game.page.evaluate("theme => { document.documentElement.dataset.theme = theme; }", theme)
    if not game.page.evaluate("'axe' in window"):
        game.page.evaluate(AXE_SCRIPT)
    for action in ("Post", "Repeat"):
        press(game, action)
        faults = game.evaluate("""async game => {
          const parts = {include: [game], exclude: ['.game-crowd']};
          const found = await axe.run(parts, {preload: false});
          return found.violations.map(rule => `${rule.id}: ${rule.nodes[0].html}`);
        }""")
        assert faults == []
