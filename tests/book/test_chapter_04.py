"""Chapter 4's listing, taken from the notebook itself, against the package."""

import math

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from tests.book.listings import cells_with, run_code
from tests.support import ROOT

CENTS = cl.Mesh(0.01)
UNIFORM = cl.HighLowMarket(stats.uniform(), theta=0.8, values=(0.3, 1.0))
MARKETS = {
    "uniform": UNIFORM,
    "cliff": cl.HighLowMarket(0.3, theta=0.8, values=(0.3, 1.0)),
    "declining": cl.FiniteMarket(
        [0.4, 0.9], [cl.WorkerType([0.13, 0.27], [[0.9, 0.1], [0.2, 0.8]])]
    ),
}


@pytest.fixture(scope="module")
def listing():
    """The names that the cells of "The algorithm in code" define, up to the loop."""
    cells = ["def whole_cents(", "class Cell:", "def anchor_payments(", "def relevant_quadrants("]
    steps = ["def width_estimate(", "def index(", "def play(", "def zoom("]
    return run_code(cells_with("04-zooming", *cells, *steps), np=np, ceil=math.ceil)


def generators(seed):
    return np.random.default_rng(seed), np.random.default_rng(seed + 1)


@pytest.mark.parametrize(
    ("name", "seed", "rounds"),
    [("uniform", 0, 5000), ("uniform", 2, 1000), ("cliff", 0, 1000), ("declining", 0, 1000)],
)
def test_the_listing_posts_what_the_package_posts_in_every_round(listing, name, seed, rounds):
    market = MARKETS[name]
    active, posted = listing.zoom(market, rounds, *generators(seed))
    coin, workers = generators(seed)
    learner = cl.AgnosticZooming(market.values, CENTS, seed=coin)
    for t, payments in enumerate(posted, 1):
        offer = learner.ask()
        assert np.abs(payments - offer.payments).max() < 1e-12, f"round {t}"
        learner.tell(offer, market.sample(offer.payments, workers))
    for ours, theirs in zip(active, learner.active_cells, strict=True):
        assert [ours.base, ours.bonus] == pytest.approx(100 * theirs.cell.low)
        assert (ours.candidates == 1) == theirs.atomic
        assert ours.index == pytest.approx(theirs.index)
    assert sum(cell.candidates for cell in active) == len(CENTS)


def test_the_table_of_rules_states_the_constants_that_its_code_gives():
    text = (ROOT / "chapters/reference/rules.md").read_text("utf-8")
    rows = [line.split(" | ") for line in text.splitlines() if line.startswith("| **")]
    assert len(rows) >= 10
    names = {"cl": cl, "Rules": cl.Rules, "CENTS": CENTS, "T": 5000}
    symbols = {r"\rho": f"*{math.sqrt(math.log(5000))}", r"3\sqrt2": "18**.5", r"\sqrt2": "2**.5"}
    for first, index, split, anchors, *_ in rows:
        if index == "varies":
            continue
        rules = eval(f"cl.AgnosticZooming([0.3, 1], CENTS, {first.split('`')[1]})", names).rules
        stated = f"{index}, {split}".replace("$", "")
        for symbol, number in symbols.items():
            stated = stated.replace(symbol, number)
        constants = rules.atomic_bonus, rules.composite_bonus, rules.zoom_threshold
        assert eval(stated) == pytest.approx(constants, rel=0.02), first
        assert anchors == f"{rules.anchors}, {'in turn' if rules.alternate else 'coin'}", first
