"""Chapter 12's algorithm box is enough to write MonotoneZooming, and its other claims hold."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from scipy import optimize, special

import contractlab as cl
from contractlab.learners.monotone import learner as monotone_zooming
from tests.book.listings import functions_of, run_code

UNIFORM = cl.paper.STATED.market("uniform")
TIE = 1e-9  # closer numbers differ only by rounding error


@cache
def upper_end(reached, n, t):
    level = 0.2 * (1 + math.log(t / n))

    def excess(q):
        f = reached / n
        return n * (special.rel_entr(f, q) + special.rel_entr(1 - f, 1 - q)) - level

    return 1.0 if reached == n else optimize.brentq(excess, reached / n, 1 - 1e-15)


def best_case(gains, lower, upper):
    total = 0
    for start, end in pairwise(sorted({0, 1, *lower, *upper})):
        most = sum(start < bound for bound in upper)
        least = min(most, sum(start < bound for bound in lower))
        total += (end - start) * max(gains[least : most + 1])
    return total


class FromTheBox:
    """The box, step by step, with nothing from the package. Increments count mesh steps."""

    def __init__(self, values, steps):
        self.values, self.steps, self.tails = values, steps, range(1, len(values) + 1)
        self.record, self.t = {}, 1
        self.active = self.relevant([((Fraction(0),) * len(values), Fraction(1))])

    def relevant(self, cells):
        found = []
        for corner, side in cells:
            axes = [
                [k for k in range(self.steps + 1) if self.within(k, start, start + side)]
                for start in corner
            ]
            candidates = [z for z in product(*axes) if sum(z) <= self.steps]
            if len(candidates) == 1:
                found.append((corner, side, candidates[0], candidates[0]))
            elif candidates:
                found.append((corner, side, tuple(map(min, axes)), tuple(map(max, axes))))
        return found

    def within(self, k, start, end):
        return start <= Fraction(k, self.steps) and (Fraction(k, self.steps) < end or end == 1)

    def payments(self, z):
        return np.cumsum(z) / self.steps

    def gains(self, z):
        return [0, *(self.values - self.payments(z))]

    def samples(self, sign, anchor):
        beyond = [
            counts
            for z, counts in self.record.items()
            if all(sign * (a - b) >= 0 for a, b in zip(z, anchor, strict=True))
        ]
        return [*beyond, list(map(sum, zip(*beyond, strict=True)))] if beyond else []

    def assess(self, cell):
        """Steps 1 and 2."""
        below, above, t = self.samples(-1, cell[2]), self.samples(1, cell[3]), self.t
        lower = [
            max((1 - upper_end(k[0] - k[j], k[0], t) for k in below), default=0) for j in self.tails
        ]
        upper = [min((upper_end(k[j], k[0], t) for k in above), default=1) for j in self.tails]
        return best_case(self.gains(cell[2]), lower, upper), lower, upper

    def fractions(self, z):
        plays, *reached = self.record[z]
        return np.array(reached) / plays

    def choose(self, favourites):
        """The box leaves ties free, so `favourites` lists the corners to take, one a choice."""
        assessed = [self.assess(cell) for cell in self.active]
        at = [cell[0] for cell in self.active].index(favourites[0])
        assert assessed[at][0] > max(each[0] for each in assessed) - TIE
        (corner, side, low, high), (index, lower, upper) = self.active[at], assessed[at]
        if low == high or high not in self.record:  # step 3
            return high
        at_low = at_high = np.minimum(self.fractions(high), upper)  # step 4
        if low in self.record:
            at_low = np.minimum(np.maximum(self.fractions(low), lower), at_high)
        gains = self.gains(low)
        settled = best_case(gains, at_low, at_high)  # step 5
        earned = best_case(self.gains(high), at_high, at_high)
        if settled - earned > index - settled + TIE:
            del self.active[at]
            corners = product(*[(start, start + side / 2) for start in corner])
            self.active += self.relevant((each, side / 2) for each in corners)
            return self.choose(favourites[1:])
        lowers_more = best_case(gains, at_low, upper) < best_case(gains, lower, at_high) - TIE
        return low if lowers_more else high  # step 6

    def learn(self, z, outcome):
        counts = self.record.setdefault(z, [0] * (len(self.values) + 1))
        for j in range(outcome + 1):  # the plays, and then how many reached each outcome
            counts[j] += 1
        self.t += 1


@pytest.mark.parametrize(
    ("market", "steps", "posts_lower_anchors"),
    [
        (UNIFORM, 50, False),
        (cl.FiniteMarket((0.1, 1), [cl.WorkerType([0.3, 0.6], [[1, 0], [0.5, 0.5]])]), 20, True),
        (cl.random_market(np.random.default_rng(0), outcomes=1), 100, False),
        (cl.random_market(np.random.default_rng(0), outcomes=3), 10, False),
    ],
    ids=["uniform", "dear", "one outcome", "three outcomes"],
)
def test_the_box_makes_the_packages_every_offer_once_its_shortcut_is_off(
    monkeypatch, market, steps, posts_lower_anchors
):
    monkeypatch.setattr(monotone_zooming, "REVIEW_GROWTH", 1)
    package = cl.MonotoneZooming(market.values, cl.Mesh(1 / steps, market.outcomes))
    ours, workers, lower_anchors = FromTheBox(market.values, steps), np.random.default_rng(0), 0
    for t in range(1, 61):
        splits = len(package.zooms)
        offer = package.ask()
        chosen = [*(zoom.parent.cell for zoom in package.zooms[splits:]), offer.cell]
        z = ours.choose([cell.exact_low for cell in chosen])
        assert len(ours.active) == len(package.active_cells), t
        assert ours.payments(z) == pytest.approx(offer.payments), t
        lower_anchors += not np.allclose(offer.payments, package.statistics(offer.cell).anchors[-1])
        if t % 20 == 0:
            indices = [ours.assess(cell)[0] for cell in ours.active]
            assert indices == pytest.approx([c.index for c in package.active_cells], abs=1e-5)
        outcome = int(market.sample(offer.payments, workers))
        package.tell(offer, outcome)
        ours.learn(z, outcome)
    assert lower_anchors or not posts_lower_anchors


def test_the_chapters_listings_give_the_packages_bounds_and_indices(monkeypatch):
    monkeypatch.setattr(monotone_zooming, "REVIEW_GROWTH", 1)
    chapter = run_code(functions_of("12-better-learner"), np=np, special=special, pairwise=pairwise)
    record, workers = {}, np.random.default_rng(0)
    learner = cl.MonotoneZooming(UNIFORM.values, cl.Mesh(0.02))
    for _ in range(60):
        offer = learner.ask()
        outcome = int(UNIFORM.sample(offer.payments, workers))
        learner.tell(offer, outcome)
        record.setdefault(tuple(cl.increments(offer.payments).round(2)), []).append(outcome)
    for cell in learner.active_cells:
        low, high = cl.increments(cell.anchors[[0, -1]]).round(2)
        bounds = np.array(chapter.tail_bounds(low, high, record, t=61))
        assert bounds == pytest.approx(learner.tail_bounds(cell.cell), abs=2e-4)
        gains = np.append(0, UNIFORM.values - cell.anchors[0])
        assert chapter.best_case(gains, *bounds) == pytest.approx(cell.index, abs=2e-4)


def test_randomising_the_level_adds_regret_in_the_uniform_market():
    class Randomised(cl.MonotoneZooming):
        def level(self, trials):
            return super().level(trials) * self.rng.exponential()

    random, plain = (
        cl.simulate(kind(UNIFORM.values, cl.Mesh(0.02)), UNIFORM, runs=5).regret
        for kind in (Randomised, cl.MonotoneZooming)
    )
    assert cl.estimate(random - plain).low > 0


def test_of_ten_barren_markets_it_loses_only_the_one_that_the_chapter_shows():
    mesh, loses = cl.Mesh(0.1, 3), {}
    for seed in range(70):
        market = cl.random_market(np.random.default_rng(seed), 3, types=2, efforts=1, max_cost=0.8)
        if cl.optimal_contract(market, mesh).utility < 0.05:
            ours, theirs = (
                cl.simulate(kind(market.values, mesh), market, runs=10).regret.mean()
                for kind in (cl.MonotoneZooming, cl.AgnosticZooming)
            )
            loses[seed] = ours > theirs
    assert len(loses) == 10
    assert [seed for seed in loses if loses[seed]] == [46]
