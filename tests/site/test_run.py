"""The two recorded runs on the site, against the package's learner played afresh."""

import json
import re
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from tests.site.dragging import centre_on, place_in, tap
from tests.site.reading import AXE_SCRIPT, settle

MARKET = cl.HighLowMarket(stats.uniform(), theta=0.8, values=(0.3, 1.0))
CENTS = cl.Mesh(0.01)
BEST = cl.optimal_contract(MARKET, CENTS)
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True}


def numbers(text):
    found = re.findall(r"−?\d[\d,]*(?:\.\d+)?|∞", text)
    return [float(n.replace("−", "-").replace(",", "").replace("∞", "inf")) for n in found]


def shown(values, decimals=3):
    return pytest.approx(list(values), abs=0.51 * 10**-decimals)


def press(play, name):
    play.get_by_role("button", name=name, exact=True).click()


def round_of(play):
    return int(numbers(play.locator(".play-value").inner_text())[0])


def position(play, shape):
    """Where the centre of a mark lies, in base pay and bonus."""
    space, box = play.locator(".plane-surface").bounding_box(), shape.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    return [(x - space["x"]) / space["width"], 1 - (y - space["y"]) / space["height"]]


def spot(play, base, bonus):
    space = play.locator(".plane-surface").bounding_box()
    return {"x": base * space["width"], "y": (1 - bonus) * space["height"]}


@pytest.fixture(scope="module")
def page(open_page, address):
    page = open_page(f"{address}chapters/04-zooming.html#watching-it-zoom", typeset=False, **PHONE)
    settle(page)
    yield page
    assert page.problems == []
    page.close()


@pytest.fixture
def play(page):
    page.evaluate("() => { book.store.clearPage() }")
    return page.locator(".run-steps")


@pytest.fixture(scope="module")
def truth():
    """`truth(t)` is all that is known of round t. Ask for rounds in rising order."""
    learner, workers = (
        cl.AgnosticZooming(MARKET.values, CENTS, seed=0),
        np.random.default_rng(1),
    )
    posted = []

    def at(t):
        while learner.rounds < t:
            offer = learner.ask()
            outcome = MARKET.sample(offer.payments, workers)
            learner.tell(offer, outcome)
            posted.append(offer.payments)
        born = [CENTS.root, *(child for zoom in learner.zooms for child in zoom.children)]
        top = max(learner.active_cells, key=lambda c: c.index)
        return SimpleNamespace(
            rivals=sorted(
                learner.active_cells, key=lambda c: (c.cell != top.cell, -round(c.index, 9))
            )[:5],
            number={cell: k for k, cell in enumerate(born, 1)},
            round=t,
            offer=offer,
            outcome=outcome,
            after=learner.statistics(offer.cell),
            split=any(zoom.round == t for zoom in learner.zooms),
            cells=len(learner.active_cells),
            regret=t * BEST.utility - MARKET.utility(posted).sum(),
        )

    return at


class TestSteppingThrough:
    def check_round(self, play, known):
        rows = [text for text in play.locator("button.run-row").all_text_contents() if text]
        for text, c in zip(rows, known.rivals, strict=True):
            terms = [c.mean_utility, c.width_estimate, c.plays**-0.5] if c.plays else []
            expected = [known.number[c.cell], *(t for t in terms if t is not None), c.index]
            assert numbers(text) == shown(expected)
            assert ("atomic" in text) == c.atomic
            assert ("not yet played" in text) == (c.plays == 0)
        terms = [term for c in known.rivals for term in (c.mean_utility, c.width_estimate)]
        negative = play.locator(".run-bar .negative").count()
        assert negative == sum(round(term or 0, 5) < 0 for term in terms)

        payments, after, j = known.offer.payments, known.after, known.outcome - 1
        post, test, totals = play.locator(".run-totals, .run-post, .run-test").evaluate_all(
            "([post, test, totals]) => [post, test, totals].map(part => part.textContent)"
        )
        paid, contract = payments[j], cl.increments(payments)
        expected = [known.round, known.number[after.cell], *contract, paid, MARKET.values[j] - paid]
        assert numbers(post) == shown(expected, 2)
        lower = (payments == after.anchors[0]).all()
        assert f"{'only' if after.atomic else 'lower' if lower else 'upper'} anchor" in post
        assert ["rough", "clean"][j] in post
        expected = [after.plays, after.mean_utility, after.plays**-0.5]
        if after.width_estimate is not None:
            expected += [after.width_estimate, 0.6, after.plays, 0.6 / after.plays**0.5]
        assert numbers(test) == shown(expected)
        assert ("no split" not in test) == known.split
        assert numbers(totals) == shown([known.cells, known.regret], 1)
        dot = position(play, play.locator(".run-anchor.posted"))
        assert dot == pytest.approx(contract, abs=0.01)

    def test_each_round_shows_the_learners_numbers_on_one_still_screen(self, play, truth):
        heights, slider = set(), play.get_by_role("slider")
        moves = [None, *["Next round"] * 3, "Next split", "36", "Next split", "140", "Next round"]
        for move in [*moves, slider.get_attribute("max")]:
            if move:
                slider.fill(move) if move.isdigit() else press(play, move)
            known = truth(round_of(play))
            self.check_round(play, known)
            assert known.split or move != "Next split"
            heights.add(play.bounding_box()["height"])
        assert round_of(play) == 5000
        assert len(heights) == 1
        top, end = (play.locator(part).bounding_box() for part in (".run-story", ".play-buttons"))
        assert end["y"] + end["height"] - top["y"] < PHONE["viewport"]["height"] - 50  # the header

    def test_in_every_round_the_top_bar_is_played_next_and_the_words_are_true(self, page):
        # The page's own parts are asked, since drawing 5,000 rounds would take too long.
        rounds = page.evaluate("""() => {
          const tables = JSON.parse(document.querySelector('.play script').textContent);
          const kit = {...book, ...book.kit, shade: () => [0, 0, 0]};
          const record = book.run.record(tables, book.run.map(tables, kit, () => {}).activeAfter);
          const words = book.run.words(tables, kit, record);
          return JSON.stringify(tables.rounds.cell.map((cell, k) => {
            const rivals = record.standings(k + 1), {mean, width, radius, index} = rivals[0];
            return {
              cell,
              top: rivals[0].cell,
              isHighest: rivals.every(rival => rival.index <= index),
              terms: [index, mean, width, radius].map(x => kit.fixed(x ?? 0, 3)).join(' '),
              test: kit.html('p', {}, words.splitTest(k + 1)).textContent,
            };
          }));
        }""")
        rounds = json.loads(rounds)
        assert [now["top"] for now in rounds[:-1]] == [now["cell"] for now in rounds[1:]]
        assert all(now["isHighest"] for now in rounds)
        for now in rounds:
            index, *terms = numbers(now["terms"])
            assert index == np.inf or abs(index - sum(terms)) < 0.0011  # as the play's note says
            if "W\N{NO-BREAK SPACE}=" in now["test"]:
                width, *_, threshold = numbers(now["test"])[3:]
                said = re.search("is above|is not above|equals", now["test"])[0]
                assert (said == "is above") == (width > threshold)
                assert (said == "is not above") == ("no split" in now["test"])
        assert "equals" in rounds[1274 - 1]["test"]

    def test_after_a_split_each_new_cell_has_a_bar_and_a_label_that_picks_it(self, page, play):
        play.get_by_role("slider").fill("185")
        press(play, "Next split")
        centre_on(play.locator(".plane"))
        new = play.locator("button.run-row", has_text="new").locator(".run-badge").all_inner_texts()
        labels = play.locator(".run-label").all_text_contents()
        assert new and set(new) <= set(labels)
        for number in labels:
            tap(page, place_in(play.locator(f".run-label[data-cell='{int(number) - 1}']")))
            play.get_by_text(f"Your guess: cell {number},").wait_for()
        play.locator("button.run-row").first.tap()
        press(play, "Next round")
        assert play.locator(".run-prompt").inner_text().startswith("Right.")

    def test_no_label_ever_covers_another_or_names_a_cell_that_is_gone(self, page, play):
        page.set_viewport_size({"width": 320, "height": 568})
        centre_on(play)
        splits, faults = play.evaluate("""root => {
          const next = root.querySelector('.play-buttons :nth-child(3)'), faults = [];
          let splits = 0;
          for (; next.ariaDisabled == 'false' && splits < 500; splits++) {
            next.click();
            const cellsOf = (kind) => [...root.querySelectorAll(kind)].map(e => e.dataset.cell);
            const pills = [...root.querySelectorAll('.run-pill')].map(pill => pill.getBBox());
            const covers = (a, b) => a != b && a.x <= b.x && b.x < a.x + a.width
              && Math.abs(a.y - b.y) < a.height;
            if (pills.some(a => pills.some(b => covers(a, b)))
              || `${cellsOf('.run-label')}` != `${cellsOf('button.run-row:not(.empty)')}`) {
              faults.push(root.querySelector('.play-value').textContent);
            }
          }
          return [splits, faults];
        }""")
        page.set_viewport_size(PHONE["viewport"])
        assert (splits > 50, faults) == (True, [])

    def test_the_terms_of_a_bar_lie_end_to_end_even_if_negative(self, play):
        play.get_by_role("slider").fill("5")  # before round 7, which the chapter works by hand
        row = play.locator("button.run-row").first
        zero, best, mean, radius, tick = (
            row.locator(f".run-{name}").bounding_box()
            for name in ("zero", "best", "mean", "radius", "index")
        )
        unit = (best["x"] - zero["x"]) / BEST.utility
        ends = [mean["x"], mean["x"] + mean["width"], radius["x"], radius["x"] + radius["width"]]
        drawn = (np.array([*ends, tick["x"] + 1]) - zero["x"]) / unit
        assert drawn == pytest.approx([-0.19, 0, -0.19, 0.81, 0.81], abs=0.01)

    def test_guesses_by_finger_mouse_and_keyboard_are_tallied(self, play):
        surface, prompt = play.locator(".plane-surface"), play.locator(".run-prompt")
        press(play, "Next round")
        surface.tap(position=spot(play, 0.9, 0.9))
        assert prompt.inner_text().startswith("Your guess: cell 5, base pay 0.5 to 1, bonus 0.5")
        press(play, "Next round")
        assert re.match(r"Right\. .* tied at ∞ with cell 2.* 1 of 1 right", prompt.inner_text())

        play.get_by_role("slider").fill("5")
        surface.click(position=spot(play, 0.1, 0.9))
        press(play, "Next round")
        assert re.match(r"No\. .*0\.510.*cell 2 had 0\.810.*its U\. 1 of 2", prompt.inner_text())

        press(play, "Back")  # a second guess at one round does not count
        play.locator("button.run-row", has_text="0.810").click()
        press(play, "Next round")
        assert re.match(r"Right\. .* 1 of 2 right", prompt.inner_text())

        for key, cell in [("ArrowUp", 6), ("ArrowUp", 7), ("ArrowRight", 9), ("ArrowDown", 8)]:
            surface.press(key)
            assert prompt.inner_text().startswith(f"Your guess: cell {cell},")
        surface.press("Enter")
        assert (round_of(play), prompt.inner_text().endswith("2 of 3 right.")) == (8, True)

    def test_play_starts_with_single_rounds_and_then_takes_longer_steps(self, page, play):
        # Frames are handed out here, a tenth of a second apart, so that no real time matters.
        seen = play.evaluate("""root => {
          const real = window.requestAnimationFrame, seen = [];
          let next;
          window.requestAnimationFrame = (callback) => ((next = callback), 0);
          const button = root.querySelector('.run-play');
          button.click();
          for (let now = 0; button.textContent === 'Pause' && now < 1e5; now += 100) {
            next(now);
            seen.push(root.querySelector('.play-value').textContent);
          }
          window.requestAnimationFrame = real;
          return [...new Set(seen)];
        }""")
        rounds = numbers(" ".join(seen))
        assert (rounds[:5], rounds[-1]) == ([2, 3, 4, 5, 6], 5000)
        assert np.diff(rounds).max() > 20

    def test_axe_finds_no_fault_with_a_guess_in_either_theme(self, page, play):
        play.get_by_role("slider").fill("9")
        play.locator("button.run-row:enabled").last.click()
        page.evaluate(AXE_SCRIPT)
        for theme in ("dark", "light"):
            page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
            found = page.evaluate("axe.run('.run-steps', {preload: false})")
            assert found["violations"] == []


class Listening(cl.AgnosticZooming):
    """Keeps the recommendations of the copy that `simulate` plays, at the rounds asked for."""

    def __init__(self, rounds, keep):
        super().__init__(MARKET.values, CENTS)
        self.wanted, self.keep = rounds, keep

    def tell(self, offer, outcome):
        super().tell(offer, outcome)
        if self.rounds in self.wanted:
            self.keep(self.recommend(), len(self.active_cells))


def listen(seed, rounds):
    heard = []
    learner = Listening(rounds, lambda *news: heard.append(news))
    return cl.simulate(learner, MARKET, 5000, runs=1, seed=seed, record=True), heard


class TestTheWelcomePage:
    def test_it_shows_the_median_run_and_says_true_things_of_it(self, open_page, address):
        page = open_page(f"{address}index.html", reduced_motion="reduce")
        settle(page)
        play = page.locator(".run-cover")
        assert (round_of(play), play.get_by_role("button").inner_text()) == (5000, "Play")
        views = {}
        for place in ("0", "100", "200", play.get_by_role("slider").get_attribute("max")):
            play.get_by_role("slider").fill(place)
            views[round_of(play)] = (
                numbers(" ".join(play.locator("dd").all_inner_texts())),
                position(play, play.locator(".plane .run-diamond")),
                play.locator(".run-grid").get_attribute("d").count("M"),
            )
        runs = [listen(seed, views) for seed in range(21)]
        result, heard = sorted(runs, key=lambda run: run[0].regret[0])[10]
        posted = result.payments[0]
        for (t, (facts, diamond, cells)), (tip, active) in zip(views.items(), heard, strict=True):
            expected = [*cl.increments(posted[t - 1]), *cl.increments(tip), MARKET.utility(tip)]
            expected += [0, 0.35, BEST.utility, MARKET.utility(posted[:t]).mean()]
            assert facts == shown(expected)
            assert (diamond, cells) == (pytest.approx(cl.increments(tip), abs=0.01), active)
        star = position(play, play.locator(".plane .run-star"))
        assert star == pytest.approx([0, 0.35], abs=0.01)

        text = " ".join(page.locator("article").inner_text().split())
        usual = np.median([MARKET.utility(heard[-1][0]) for _, heard in runs])
        assert f"final recommendations earns {usual:.3f} a page" in text
        assert f"this run earns {result.average_utility[0]:.3f} a page" in text
        # "Ends on the very best contract", "astray for a while" and "learning has a price".
        assert heard[-1][0] == pytest.approx(BEST.payments)
        assert usual < BEST.utility
        assert MARKET.utility(posted[200:700]).mean() < BEST.utility / 2
        assert result.average_utility[0] < MARKET.utility([0, 0])
        assert page.problems == []
        page.close()

    def test_it_plays_by_itself_and_a_phone_sees_the_way_to_the_game(self, open_page, address):
        page = open_page(f"{address}index.html", **PHONE)
        settle(page)
        link = page.locator(".game-link a")
        assert link.bounding_box()["y"] + link.bounding_box()["height"] < 600
        play = page.locator(".run-cover")
        play.locator(".plane").scroll_into_view_if_needed()
        page.wait_for_function("document.querySelector('.run-cover input').value > 1")
        press(play, "Pause")
        paused = round_of(play)
        settle(page)
        assert (round_of(play), play.get_by_role("button").inner_text()) == (paused, "Play")
        link.tap()
        page.wait_for_url("**/chapters/02-bandits.html#you-are-the-requester")
        page.locator("#you-are-the-requester").get_by_role("button", name="Post").first.wait_for()
        assert page.problems == []
        page.close()
