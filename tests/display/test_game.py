import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

import contractlab as cl
from contractlab import display
from contractlab.display import game as game_module
from contractlab.display.tour import form
from contractlab.display.tour import scores as scoring
from contractlab.display.tour.markets import CROWDS
from contractlab.display.tour.rules import Tour


def test_the_truth_stays_hidden_until_the_last_batch_and_a_bad_post_costs_none():
    game = display.RequesterGame(seed=0, batches=2, workers=1000)
    assert game.post(0, 0) == "1000 declined, 0 rough, 0 clean: you earned 0.00 a worker"
    with pytest.raises(ValueError, match="bonus must be between 0 and 1"):
        game.post(0, 35)
    with pytest.raises(ValueError, match="still to be posted"):
        game.reveal()
    assert game.post(0.5, 1).startswith("0 declined")
    with pytest.raises(ValueError, match="have been posted"):
        game.post(0, 0)
    scores = game.scores()
    # Everyone declines the first contract and takes care under the second.
    assert scores["you"] == pytest.approx((0.2 * 0.3 + 0.8 * 1 - 0.5 - 0.8) / 2)
    assert max(scores, key=scores.get) == "best contract"
    assert np.isfinite(
        [scores[name] for name in ("AgnosticZooming", "UCB1", "ThompsonSampling")]
    ).all()


@pytest.mark.parametrize("from_an_earlier_release", [False, True])
def test_a_seeded_game_gives_the_released_results_across_a_pickle(from_an_earlier_release):
    game = display.RequesterGame(seed=3, batches=2, workers=20)
    assert game.post(0.1, 0.2) == "0 declined, 18 rough, 2 clean: you earned 0.25 a worker"
    if from_an_earlier_release:
        state = vars(game)
        state["_rng"], state["_market"] = state.pop("rng"), state.pop("hidden_market")
        state["_rows"] = [[1, 0.1, 0.2, 0, 18, 2, 0.25]]
        del state["posted"]
    game = pickle.loads(pickle.dumps(game))
    assert game.posted == [pytest.approx((0.1, 0.2, 0, 18, 2, 5))]
    assert game.post(0.07, 0.33) == "0 declined, 11 rough, 9 clean: you earned 0.40 a worker"
    expected = {
        "you": 0.372781,
        "AgnosticZooming": -0.285062,
        "UCB1": 0.030957,
        "ThompsonSampling": 0.037381,
        "best contract": 0.46095,
    }
    assert game.scores() == pytest.approx(expected, abs=1e-6)


def test_the_buttons_play_a_whole_game(monkeypatch):
    shown = []
    plt.switch_backend("agg")
    monkeypatch.delenv("CONTRACTLAB_STATIC", raising=False)
    monkeypatch.setattr(game_module, "display", shown.append)
    display.be_the_requester(seed=1, batches=2)
    _, bonus, button, board = shown[0].children
    bonus.value = 0.43
    button.click()
    assert "0.43" in board.value
    assert "<img" not in board.value
    button.click()
    button.click()
    assert (board.value.count("<img"), button.disabled) == (1, True)


# The tour of six markets.

BATCHES, WORKERS = 20, 100  # as chapter 3 plays it
CONTRACTS = [(base, bonus) for base in range(101) for bonus in range(101 - base)]
PAYMENTS = np.cumsum(CONTRACTS, axis=1) / 100


@pytest.fixture(scope="module")
def shares():
    """Each contract's utility as a share of the best one's: a row a market."""
    utilities = np.array([crowd.market.utility(PAYMENTS) for crowd in CROWDS])
    return utilities / utilities.max(axis=1, keepdims=True)


def test_the_best_contracts_lie_apart_and_no_blind_guess_earns_two_thirds(shares):
    for crowd, row in zip(CROWDS, shares, strict=True):
        crowd.market.check_fosd()
        assert row[CONTRACTS.index(crowd.best)] == pytest.approx(1)
    assert pdist([crowd.best for crowd in CROWDS]).min() >= 20
    assert shares.mean(axis=0).max() < 2 / 3
    utilities = np.array([crowd.market.utility(PAYMENTS) for crowd in CROWDS])
    assert utilities.sum(axis=0).max() < 2 / 3 * utilities.max(axis=1).sum()


def search(tour):
    """Try two far contracts, then neighbours of the best so far; after eight batches, settle."""
    earned = {}
    while tour.left:
        best = max(earned, key=earned.get, default=(0, 0))
        moves = ((-1, 0), (0, -1), (1, -2), (-1, 1), (0, 1))
        near = [
            (max(best[0] + step * across, 0), max(best[1] + step * up, 0))
            for step in (10, 5)
            for across, up in moves
        ]
        untried = [x for x in [(20, 20), (10, 55), *near] if x not in earned and sum(x) <= 100]
        if untried and len(earned) < 8:
            tour.hire(*untried[0])
            earned[untried[0]] = tour.posted[-1].earned
        else:
            tour.hire(*best)


def test_a_plain_search_beats_the_best_blind_guess(shares):
    tour, results = Tour(0, BATCHES, WORKERS), []
    for _ in range(4 * len(CROWDS)):
        search(tour)
        row = shares[CROWDS.index(tour.crowd)]
        results.append(np.mean([row[CONTRACTS.index(batch[:2])] for batch in tour.posted]))
        tour.move_on()
    assert cl.estimate(results).low > shares.mean(axis=0).max()


def test_one_batch_tells_the_best_contract_from_one_that_earns_two_thirds(shares):
    for crowd, row in zip(CROWDS, shares, strict=True):
        chances = crowd.market.outcome_probabilities(PAYMENTS)[:, 1:]
        gains = crowd.market.values - PAYMENTS
        mean = (chances * gains).sum(axis=1)
        variance = ((chances * gains**2).sum(axis=1) - mean**2) / WORKERS
        best, poor = row.argmax(), row <= 2 / 3
        gaps = (mean[best] - mean[poor]) / np.sqrt(variance[best] + variance[poor])
        assert gaps.min() > stats.norm.ppf(0.95)


def test_every_market_comes_once_before_any_repeats_and_the_first_is_random():
    tour, seen = Tour(0, 1, 1), []
    for _ in range(120):
        seen.append(CROWDS.index(tour.crowd))
        tour.move_on()
    assert (np.sort(np.reshape(seen, (-1, 6))) == np.arange(6)).all()
    assert np.diff(seen).all()
    assert {Tour(seed, 1, 1).crowd for seed in range(60)} == set(CROWDS)


def test_the_form_plays_a_tour_and_replays(monkeypatch):
    shown = []
    plt.switch_backend("agg")
    monkeypatch.delenv("CONTRACTLAB_STATIC", raising=False)
    monkeypatch.setattr(form, "display", shown.append)
    display.be_the_requester(seed=1, batches=3, workers=20, tour=True)
    base, bonus, buttons, board = shown[0].children
    once, rest, again = buttons.children

    def play():
        base.value, bonus.value = 60, 70
        assert base.value == 30
        once.click()
        again.click()  # too early
        assert once.description == "Post batch 2 of 3"
        assert not any(crowd.name in board.value for crowd in CROWDS)
        base.value, bonus.value = 15, 50
        rest.click()
        once.click()  # too late
        (crowd,) = (crowd for crowd in CROWDS if crowd.name in board.value)
        rows = np.reshape(re.findall(r">([-\d.]+)</t[dh]>", board.value), (3, 7)).astype(float)
        number, pay, extra, declined, rough, clean, earned = rows.T
        assert (number.tolist(), pay.tolist()) == ([3, 2, 1], [15, 15, 30])
        assert (declined + rough + clean == 20).all()
        assert earned == pytest.approx((rough * (30 - pay) + clean * (100 - pay - extra)) / 100)
        yours = crowd.market.utility([[0.3, 1], [0.15, 0.65], [0.15, 0.65]]).mean()
        assert f"scored {yours / crowd.market.utility(PAYMENTS).max():.0%} of" in board.value
        return crowd

    first = play()
    again.click()
    assert (once.description, once.disabled) == ("Post batch 1 of 3", False)
    assert "Market 2 of 6." in board.value
    assert play() is not first


@pytest.mark.parametrize(
    ("you", "beaten", "heading"),
    [
        (95, 4, "Masterly"),
        (95, 3, "Shrewd"),
        (60, 3, "Ahead"),
        (70, 1, "A decent"),
        (-5, 0, "A costly"),
    ],
)
def test_the_verdict_fits_the_score_and_the_learners_beaten(monkeypatch, you, beaten, heading):
    learners = {k: you + (-1 if k < beaten else 1) for k in range(4)}
    monkeypatch.setattr(scoring, "scores", lambda tour: {"You": you, **learners, "Best": 100})
    assert scoring.verdict(None).startswith(heading)


@pytest.mark.parametrize(
    "bad", [{"tour": "yes"}, {"batches": 0}, {"batches": 101}, {"workers": 2.5}, {"seed": -1}]
)
def test_a_bad_argument_to_the_tour_is_named(bad):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(bad))} must be"):
        display.be_the_requester(**{"tour": True} | bad)
