"""The chapter on real workers, against the study's figures, closed forms and the package."""

from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from tests.book.listings import cells_with, run_code

# Workers and mean points, as DellaVigna and Pope report them.
PUBLISHED = {
    "No Payment": (540, 1521),
    "Very Low Pay": (538, 1883),
    "1c PieceRate": (558, 2029),
    "4c PieceRate": (562, 2132),
    "10c PieceRate": (566, 2175),
    "Gain 40c": (545, 2136),
    "Loss 40c": (532, 2155),
    "Gain 80c": (532, 2188),
    "Prob.01 $1": (555, 1896),
    "Prob.5 2c": (568, 1977),
    "1c 2Wks": (544, 2004),
    "1c 4Wks": (550, 1970),
    "1c RedCross": (554, 1907),
    "10c RedCross": (549, 1918),
    "Gift Exchange": (545, 1602),
    "Social Comp": (526, 1848),
    "Ranking": (543, 1761),
    "Task Signif": (554, 1740),
}


def run(*marks, **given):
    return run_code(cells_with("13-real-workers", *marks), np=np, cl=cl, **given)


@pytest.fixture(scope="module")
def chapter():
    testing = ["def tails_of", "pay = {", "pairs = [", "def rerun_tails", "margin = "]
    return run(*testing, "def utilities", "RULES = ", "def replay")


def workers(name):
    return np.repeat(np.arange(40), cl.button_task()[name])


def test_the_sizes_and_means_are_the_published_ones(chapter):
    sizes, means = np.transpose([PUBLISHED[name] for name in chapter.names])
    assert chapter.sizes.tolist() == sizes.tolist()
    assert sizes.sum() == 9861
    # The counts drop the last two digits of a score, which average a little under 50.
    dropped = means - 100 * chapter.shares @ chapter.j
    assert np.all((dropped > 25) & (dropped < 50))


def test_the_shares_that_reach_the_target(chapter):
    shares = [0.313, 0.559, 0.604, 0.637, 0.657, 0.750, 0.808, 0.795, 0.514, 0.525]
    rows = [chapter.names.index(name) for name in list(PUBLISHED)[:10]]
    assert chapter.tails[rows, 20] == pytest.approx(shares, abs=0.0005)


def test_the_ordered_pairs_are_two_chains(chapter):
    rates, bonuses = list(PUBLISHED)[:5], ["No Payment", "Gain 40c", "Gain 80c"]
    found = {(chapter.names[a], chapter.names[b]) for a, b in chapter.pairs}
    assert found == {*combinations(rates, 2), *combinations(bonuses, 2)}


def test_each_pairs_largest_fall_is_the_one_sided_smirnov_statistic(chapter):
    largest = {}
    for (a, b), falls in zip(chapter.pairs, chapter.falls, strict=True):
        pair = chapter.names[a], chapter.names[b]
        test = stats.ks_2samp(*map(workers, pair), alternative="less", method="asymp")
        assert max(falls.max(), 0) == pytest.approx(test.statistic, abs=1e-12)
        assert test.pvalue > 0.5
        largest[pair] = test.statistic
    assert max(largest, key=largest.get) == ("4c PieceRate", "10c PieceRate")
    assert max(largest.values()) == pytest.approx(0.015, abs=0.0005)


def test_the_margin_lies_between_one_comparisons_and_bonferronis(chapter):
    n = chapter.sizes[:5]
    alone = 1.96 * np.sqrt(0.5 / n.max())
    kolmogorov = stats.kstwobign.isf(0.05 / len(chapter.pairs)) * np.sqrt(2 / n.min())
    assert alone < chapter.margin < kolmogorov


def test_the_band_covers_every_fall_at_once_in_95_studies_of_100(chapter):
    rng, tails = np.random.default_rng(10), []
    for name in chapter.names[:8]:
        drawn = rng.choice(workers(name), (1000, len(workers(name))))
        tails.append([(drawn >= j).mean(axis=1) for j in range(1, 40)])
    tails = np.array(tails)
    errors = tails[chapter.lower] - tails[chapter.higher] - chapter.falls[:, :, None]
    covered = np.abs(errors).max(axis=(0, 1)) <= chapter.margin
    assert covered.mean() == pytest.approx(0.95, abs=0.025)


def test_utilities_are_averages_over_single_workers(chapter):
    per_hundred = {"4c PieceRate": 4, "10c PieceRate": 10, "10c RedCross": 10}
    per_hundred |= {"Prob.01 $1": 0.01 * 100, "Prob.5 2c": 0.5 * 2}
    per_hundred |= {name: 1 for name in PUBLISHED if name.startswith("1c")}
    at_target = {"Gain 40c": 40, "Loss 40c": 40, "Gain 80c": 80}
    for name, utility, error in zip(chapter.names, *chapter.utilities(7), strict=True):
        points = 100 * workers(name) + 99
        paid = per_hundred.get(name, 0) * (points // 100)
        paid += at_target.get(name, 0) * (points >= 2000)
        paid += 40 * (name == "Gift Exchange") + (name == "Very Low Pay") * (points // 1000)
        kept = 7 * (points // 100) - paid
        assert (utility, error) == pytest.approx((kept.mean(), stats.sem(kept, ddof=0)))


def test_what_the_text_says_of_the_explorer(chapter):
    def winner(value):
        return chapter.names[chapter.utilities(value)[0].argmax()]

    assert [winner(v) for v in (2, 20, 200)] == ["Social Comp", "Loss 40c", "Gain 80c"]
    utility, error = chapter.utilities(10)
    assert np.sum(utility > utility.max() - 2 * error[utility.argmax()]) == 6


def test_the_equal_split_names_the_winner_as_often_as_the_normal_law_says(chapter):
    named, plays = chapter.replay(chapter.RULES["equal split"], 20, [900], runs=1000, seed=11)
    assert np.all(plays == 50)
    utility, error = chapter.utilities(20)
    means = np.random.default_rng(12).normal(
        utility, error * np.sqrt(chapter.sizes / 50), (20_000, 18)
    )
    expected = np.bincount(means.argmax(axis=1), minlength=18) / 20_000
    assert np.bincount(named[0], minlength=18) / 1000 == pytest.approx(expected, abs=0.045)


@pytest.fixture(scope="module")
def coarse(chapter):
    """Five treatments in 12 tiers, each with its own payments, which the package can take."""
    v, tier = 1 / 16, np.arange(13)
    tails = chapter.tails[:5, [0, *range(0, 36, 3)]]
    x = np.outer([0.001, 0.0073, 0.0131, 0.0217, 0.0419], tier) / np.pi
    replay = run("def replay", x=x, tails=tails).replay
    return SimpleNamespace(v=v, tails=tails, x=x[:, 1:], values=v * tier[1:], replay=replay)


def arm_of(coarse, payments):
    return np.abs(coarse.x[:, -1] - payments[-1]).argmin()


@pytest.mark.parametrize("seed", range(3))
def test_the_chapters_ucb1_plays_as_the_packages_does(chapter, coarse, seed):
    _, plays = coarse.replay(chapter.RULES["UCB1"], coarse.v, range(5, 601), runs=1, seed=seed)
    learner = cl.UCB1(coarse.values, cl.ContractList(coarse.x), 2 * 7 * coarse.v, seed=0)
    luck, counted = np.random.default_rng(seed).random(600), np.zeros(5)
    for t in range(600):
        offer = learner.ask()
        arm = arm_of(coarse, offer.payments)
        u = luck[arm if t < 5 else t]  # the package shuffles its first five plays
        learner.tell(offer, int(np.sum(u < coarse.tails[arm, 1:])))
        counted[arm] += 1
        assert t < 4 or counted.tolist() == plays[t - 4, 0].tolist()


def test_the_chapters_thompson_shares_out_its_plays_as_the_packages_does(chapter, coarse):
    # In units this small the package's standard normal prior is flat, like the chapter's.
    rule, unit, rng = chapter.RULES["ThompsonSampling"], 0.01, np.random.default_rng(13)
    _, ours = coarse.replay(rule, coarse.v, [200], runs=1000)
    candidates = cl.ContractList(unit * coarse.x)
    learner = cl.ThompsonSampling(unit * coarse.values, candidates, unit * 7 * coarse.v)
    theirs = np.zeros((100, 5))
    for seed, counted in enumerate(theirs):
        learner.reset(seed)
        for u in rng.random(200):
            offer = learner.ask()
            arm = arm_of(coarse, offer.payments / unit)
            learner.tell(offer, int(np.sum(u < coarse.tails[arm, 1:])))
            counted[arm] += 1
    error = np.hypot(stats.sem(ours[0]), stats.sem(theirs))
    assert np.all(np.abs(ours[0].mean(axis=0) - theirs.mean(axis=0)) < 3.5 * error)


@pytest.mark.parametrize(("b", "p"), [(0.01, 0.6), (0.2, 0.37), (0.4, 0.24)])
def test_the_minimum_wage_market_against_workers_drawn_one_by_one(b, p):
    taking, care = np.random.default_rng(14).uniform(0, 0.4, (2, 400_000))
    payoffs = np.array([0 * care, b + 0.2 * p - taking, b + 0.8 * p - taking - care])
    effort = payoffs.argmax(axis=0)
    kept = np.array([0, *(q * (1 - b - p) + (1 - q) * (0.3 - b) for q in (0.2, 0.8))])
    drawn = kept[effort].mean(), payoffs.max(axis=0).mean(), np.mean(effort > 0)
    assert run("def both_sides").both_sides(b, p) == pytest.approx(drawn, abs=0.003)
