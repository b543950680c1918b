"""Past results: a log as the whole state of MonotoneZooming."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy import optimize, special

import contractlab as cl
from tests.support import finite_candidates, fosd_markets, generators, play

VALUES, MESH = (0.3, 1.0), cl.Mesh(0.02)


def logged(learner, market, rounds, rng):
    rows = []
    for _ in range(rounds):
        offer = learner.ask()
        learner.tell(offer, outcome := market.sample(offer.payments, rng))
        rows.append([*offer.payments, outcome])
    return np.array(rows)


@settings(max_examples=12)
@given(
    fosd_markets().flatmap(lambda m: finite_candidates(len(m.values)).map(lambda c: (m, c))),
    generators,
)
def test_a_log_in_any_order_gives_the_same_assessment(case, rng):
    market, candidates = case
    original, fresh = (cl.MonotoneZooming(market.values, candidates) for _ in range(2))
    log = rng.permutation(logged(original, market, 25, rng))
    fresh.observe(log[:, :-1], log[:, -1])
    assert fresh.rounds == 25
    for payments in log[candidates.includes(log[:, :-1]), :-1][:4]:
        mine, theirs = fresh.assess(payments), original.assess(payments)
        here = log[(np.abs(log[:, :-1] - payments) < 1e-13).all(axis=1), -1].astype(int)
        assert mine.plays == theirs.plays == len(here)
        assert (mine.low, mine.high) == (theirs.low, theirs.high)
        assert mine.mean == pytest.approx(np.append(0, market.values - payments)[here].mean())
    assert candidates.includes(fresh.recommend())


def test_a_learner_restarted_from_a_csv_goes_on_about_as_well(uniform):
    best, regret = cl.optimal_contract(uniform, MESH).utility, np.zeros(3)
    for seed in range(5):
        original, restarted, blank = (cl.MonotoneZooming(VALUES, MESH) for _ in range(3))
        log = pd.DataFrame(logged(original, uniform, 600, np.random.default_rng(seed)))
        log = pd.read_csv(io.StringIO(log.to_csv(index=False)))
        restarted.observe(log[["0", "1"]], log["2"])
        np.testing.assert_allclose(restarted.recommend(), original.recommend())
        for k, learner in enumerate([original, restarted, blank]):
            posted = play(learner, uniform, 300, np.random.default_rng([1, seed]))
            regret[k] += (best - uniform.utility(posted)).sum()
    original, restarted, blank = regret
    assert abs(restarted - original) < (blank - original) / 4


def test_a_contract_off_the_mesh_bounds_those_below_it():
    learner = cl.MonotoneZooming([1.0], cl.ContractList([[0.3]]))
    learner.observe([0.437] * 50, [1] * 10 + [0] * 40)
    low, high = learner.tail_bounds(learner.active_cells[0].cell)
    level = 0.2 * (1 + np.log(51 / 50))
    bound = optimize.brentq(
        lambda q: 50 * (special.rel_entr(0.2, q) + special.rel_entr(0.8, 1 - q)) - level, 0.2, 0.99
    )
    assert (low[0], high[0]) == (0, pytest.approx(bound))
    assert learner.recommend().tolist() == [0.3]


def test_rounding_error_does_not_make_a_second_contract():
    learner = cl.MonotoneZooming([1.0], cl.Mesh(0.1, 1, minimum_wage=0.3), max_payment=0.3)
    for price in 0.1 + 0.2, np.float32(0.3), [0.3]:
        learner.observe(price, 1)
    learner.tell(learner.ask(), 0)
    assert (learner.assess().plays, learner.recommend().tolist()) == (4, [0.3])


@pytest.mark.parametrize("rules", ["practical", "theory"])
def test_results_over_the_cap_never_lead_to_an_offer_over_it(uniform, rules):
    rng = np.random.default_rng(0)
    learner = cl.MonotoneZooming(VALUES, cl.Mesh(0.1), rules=rules, horizon=999, max_payment=0.5)
    for payments in [*cl.Mesh(0.1, bounded=False).payments, [0.6, 0.2]]:
        learner.observe(payments, 0)  # one refusal each, which leaves much noise
    assert play(learner, uniform, 200, rng).max() <= 0.5
    assert learner.recommend().max() <= 0.5


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("0.1,0.4,3", "outcome must be between 0 and 2"),
        ("0.1,0.4,1.5", "whole number"),
        ("0.1,0.4,", "outcome must be finite"),
        ("0.1,0.4,clean", "outcome must be a number; got 'clean'"),
        ("0.1,forty,1", "payments must hold real numbers"),
        (",0.4,1", "payments must be finite"),
        ("-0.1,0.4,1", "negative"),
    ],
)
def test_a_bad_row_is_named_and_changes_nothing(row, cause):
    text = f"task,rough,clean,outcome\na,0,0.3,1\nb,{row}\nc,0,0.3,2\n"
    log = pd.read_csv(io.StringIO(text), index_col="task")
    learner = cl.MonotoneZooming(VALUES, MESH)
    untouched = pickle.dumps(learner)
    with pytest.raises((TypeError, ValueError), match=f"the row labelled b: .*{cause}"):
        learner.observe(log[["rough", "clean"]], log["outcome"])
    assert pickle.dumps(learner) == untouched


def test_other_bad_input_is_refused():
    learner, frame = cl.MonotoneZooming(VALUES, MESH), pd.DataFrame([[0, 0.3], [0, 0.4]])
    for payments, outcome, cause in [
        ([[0, 0.3], [0.3]], [1, 1], "row 2: payments needs one entry for each of the 2"),
        ([[0, 0.3]], [1, 1], "got 1 rows and 2"),
        ([[0, 0.3], [0, 0.3]], 1, "one contract"),
        ([0, 0.3], "1", "outcome must be a number"),
        (0.3, [1], "one row for each result"),
        (frame, pd.Series([1, 2], index=[1, 0]), "same row labels"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            learner.observe(payments, outcome)
    learner.observe([], [])
    assert learner.rounds == 0
    with pytest.warns(UserWarning, match="in cents"):
        learner.observe([5, 30], 1)


def test_a_change_that_would_drop_past_results_is_refused():
    learner = cl.MonotoneZooming(VALUES, MESH)
    learner.observe([0, 0.3], 2)
    with pytest.raises(AttributeError, match="reset"):
        learner.max_payment = 0.5
    learner.reset()
    assert (learner.rounds, learner.assess([0, 0.3]).plays) == (0, 0)


SIXTIETHS = np.array([[5, 22], [6, 12]]) / 60


@pytest.mark.parametrize("form", ["%.4f", "%.6f", "%.9f", "%.10f", "%.6g", "%.15g"])
@pytest.mark.parametrize("candidates", [cl.Mesh(1 / 60), cl.ContractList(SIXTIETHS)], ids=repr)
@pytest.mark.parametrize("rows", [200, 400])
def test_a_payment_that_a_file_has_rounded_is_its_candidate(form, candidates, rows):
    written = np.char.mod(form, SIXTIETHS).astype(float)
    learner = cl.MonotoneZooming([1 / 3, 1], candidates)
    learner.observe(written.repeat(200, axis=0)[:rows], ([2] * 200 + [1] * 200)[:rows])
    assert learner.recommend().tolist() == SIXTIETHS[0].tolist()
    for found in (learner.assess(), learner.assess(written[0])):
        assert (found.plays, found.mean) == (200, pytest.approx(38 / 60))


@pytest.mark.parametrize("paid", [0.33, 0.333, 0.3334, 0.333301])
def test_a_payment_that_is_only_near_a_candidate_is_not_taken_for_it(paid):
    learner = cl.MonotoneZooming([1], cl.Mesh(1 / 3, outcomes=1))
    learner.observe([paid], 0)
    assert learner.assess([1 / 3]).plays == 0


@pytest.mark.parametrize("kind", [cl.MonotoneZooming, cl.AgnosticZooming])
def test_a_listed_contract_is_always_posted_as_it_was_listed(uniform, kind):
    listed = [[0.0833333333, 0.3666666667], [0.1666666667, 0.5166666667]]
    learner = kind(VALUES, cl.ContractList(listed), seed=0)
    posted = play(learner, uniform, 500, np.random.default_rng(0)).tolist()
    assert set(map(tuple, posted)) == set(map(tuple, listed))
    if kind is cl.MonotoneZooming:
        assert [learner.assess(each).plays for each in listed] == list(map(posted.count, listed))


@pytest.mark.parametrize(
    ("payments", "outcome"),
    [
        ([[0.1, 0.3]] * 3, {0: 2, 1: 2, 2: 2}),
        ([[0.1, 0.3]] * 3, {0, 1, 2}),
        ({(0.1, 0.3): "a", (0.1, 0.4): "b"}, [1, 2]),
    ],
)
def test_a_dict_or_a_set_is_refused_as_a_column(payments, outcome):
    learner = cl.MonotoneZooming(VALUES, MESH)
    with pytest.raises(TypeError, match="must be a list, an array or a column"):
        learner.observe(payments, outcome)
    assert learner.rounds == 0
