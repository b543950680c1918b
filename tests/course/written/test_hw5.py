"""The numbers and claims in Assignment 5's text and model answers."""

import numpy as np
import pytest
from scipy import stats

import contractlab as cl
from coursekit.assignments import assignments
from tests.course.classroom import reference_names


@pytest.fixture(scope="module")
def hw():
    return reference_names("hw5")


def text(label):
    return next(cell.source for cell in assignments()["hw5"].source.cells if cell.id == label)


def test_the_truth_is_the_contracts_utility_over_all_crowds(hw):
    market = cl.HighLowMarket(stats.uniform(), 0.8, (0.3, 1))
    assert hw["TRUTH"] == pytest.approx(market.utility([0, 0.4]))
    _, utilities = hw["job_log"](np.random.default_rng(3), runs=20_000, rounds=1)
    assert abs(utilities.mean() - hw["TRUTH"]) < 4 * stats.sem(utilities)


def test_intervals_over_rounds_mostly_miss_and_those_over_runs_mostly_hold(hw):
    rounds, runs = (
        hw["coverage"](hw[method], hw["TRUTH"], 400, np.random.default_rng(4))[1]
        for method in ("over_rounds", "over_runs")
    )
    assert rounds < 0.3 and runs > 0.88


def test_the_worked_numbers_of_the_tasks():
    assert f"it is {stats.t.ppf(0.975, 2):.2f}" in text("hw5-text-4")
    q = stats.chi2.ppf(0.2, 4)
    assert f"$q = {q:.2f}$, so $\\bar s = {np.sqrt(4 / q):.2f}" in text("hw5-text-15")
    assert pytest.approx(2 / 3, abs=0.03) == 1 - 0.95**20


def test_a_pilot_is_mostly_too_low_and_the_planned_runs_keep_their_assurance(hw):
    pilots = np.random.default_rng(5).normal(size=(1000, 5))
    assert np.mean(pilots.std(axis=1, ddof=1) < 1) > 0.55
    runs = np.array([hw["runs_needed"](pilot, 0.2, assurance=0.8) for pilot in pilots])
    half_widths = stats.t.ppf(0.975, runs - 1) / np.sqrt(runs)  # at the true deviation, 1
    assert np.mean(half_widths <= 0.2) == pytest.approx(0.8, abs=0.04)


def with_p_values(*p_values):
    return [np.array([-1, 0, 1]) + stats.t.isf(p / 2, 2) / np.sqrt(3) for p in p_values]


def test_the_worked_example_of_holms_rule(hw):
    assert hw["holm"](with_p_values(0.04, 0.01, 0.03)) == pytest.approx([0.06, 0.03, 0.06])


def test_holm_can_call_real_a_difference_whose_widened_interval_holds_zero(hw):
    comparisons = with_p_values(0.01, 0.04)
    assert max(hw["holm"](comparisons)) < 0.05
    assert cl.estimate(comparisons[1], 1 - 0.05 / 2).low < 0


def test_the_example_plan_overruns_its_budget_and_scales_its_half_width_rightly(hw, capsys):
    hw["example_plan"]()
    printed = capsys.readouterr().out
    pilot = hw["example_score"](0.1, 12, 2) - hw["example_score"](0.5, 12, 2)
    cautious = pilot.std(ddof=1) * np.sqrt(11 / stats.chi2.ppf(0.2, 11))
    exact = stats.t.ppf(0.975, 199) * cautious / np.sqrt(200)
    assert exact > 0.0005
    assert f"allows 200, for a half-width of about {exact:.4f}" in printed


def test_one_seed_gives_every_learner_the_same_new_markets(hw):
    for family in (hw["example_crowd"], cl.paper.STATED.market("two-type")):
        first, second = (
            cl.simulate(kind((0.3, 1), cl.Mesh(0.05)), family, 1, 6, 1, engine="readable")
            for kind in (cl.UCB1, cl.ThompsonSampling)
        )
        assert np.array_equal(first.best_utility, second.best_utility)
        assert len(set(first.best_utility)) > 2


def test_the_model_plan(hw):
    assert [len(cl.Mesh(step)) for step in (0.25, 0.125)] == [15, 45]
    assert hw["crowd"](np.random.default_rng(6)).utility([0, 0]) == pytest.approx(0.3)
    assert (hw["first"], hw["second"]) == ((0.25, 0.3), (0.125, 0.1))
    spread, runs = hw["pilot"].std(ddof=1), np.arange(2, 100)
    cautious = spread * np.sqrt(11 / stats.chi2.ppf(0.2, 11))
    needed = runs[stats.t.isf(0.05 / 6, runs - 1) * cautious / np.sqrt(runs) <= 0.02][0]
    assert needed == hw["planned"]
    assert f"standard deviation of {spread:.3f}" in text("hw5-plan")
    assert f"{needed} runs, or {2 * 200 * needed:,} rounds" in text("hw5-plan")
    assert 0.02 / hw["on_coarse"].mean() == pytest.approx(0.05, abs=0.01)


def test_the_model_report(hw):
    report = text("hw5-report")
    for differences in hw["results"].values():
        test = stats.ttest_1samp(differences, 0)
        low, high = test.confidence_interval(1 - 0.05 / 3)
        assert f"| {differences.mean():.3f} | {low:.3f} to {high:.3f} |" in report
        assert low > 0.02 and 3 * test.pvalue < 0.001
    lead = hw["results"]["coarse − fine"]
    assert f"on {len(lead)} new markets" in report
    assert f"came out at {stats.t.isf(0.05 / 6, len(lead) - 1) * stats.sem(lead):.3f}" in report
    assert lead.std(ddof=1) > hw["pilot"].std(ddof=1)
