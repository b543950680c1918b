"""Objects for a release to pickle, each with a use whose results must not change."""

from functools import partial

import numpy as np
from scipy import stats

import contractlab as cl
from contractlab import paper, theory
from tests.releases import cases
from tests.releases.cases import fields

# Only the first release lacks the budget, the theory rules, the cap, logs and withdrawals.
FIRST_RELEASE = "8d83ea5"


def use_market(market):
    kept = cases.responses(market)
    if hasattr(market, "cost"):
        kept["about cost"] = [market.cost.cdf(0.35), market.cost.mean()]
    return kept


def use_smooth_market(market):
    return {f"about {name}": result for name, result in use_market(market).items()}


def use_candidates(candidates):
    cells = [cell for cell in candidates.root.quadrants() if candidates.count(cell)]
    return fields(candidates, "outcomes minimum_wage listable root") | {
        "cells": [[candidates.count(cell), candidates.first(cell)] for cell in cells],
        "includes": candidates.includes([[0, 0.5], [0.1, 0.7], [0.2, 0.3], [0.7, 1.4]]),
        "posted": cases.play(
            cl.AgnosticZooming(cases.VALUES, candidates, seed=0), 30, np.random.default_rng(0)
        ),
    }


def use_cell(cell):
    twin = cl.Cell(cell.low, cell.high)
    return fields(cell, "low high side anchors") | {
        "quadrants": list(cell.quadrants()),
        "found as a key": cell in {twin} and twin in {cell},
    }


def use_result(result):
    curve = fields(result.utility_curve, "mean standard_error")
    return cases.totals(result) | curve | {"late": result.average_between(10, 30)}


def use_setting(setting):
    result = paper.run("two-type", "AgnosticZooming", 0.2, setting, 50, 1, engine="readable")
    return {"regret": result.regret} | fields(setting, "accepts_zero_surplus bounded spread")


def in_mid_run(make, rounds=150, observed=False):
    learner = make()
    cases.play(learner, rounds, np.random.default_rng(17))
    offers = [learner.ask() for _ in range(4)]
    learner.tell(offers.pop(1), 2)
    if observed:
        cases.observe_a_log(learner)
    return learner, offers


def between_rounds(make):
    learner = make()
    cases.play(learner, 60, np.random.default_rng(21))
    return learner, []


def go_on(saved):
    learner, offers = saved
    rng = np.random.default_rng(18)
    posted = cases.play(learner, 10, rng)
    for outcome, offer in enumerate(offers[::-1]):
        learner.tell(offer, outcome)
    posted += cases.play(learner, 100, rng) + cases.play(learner, 20, rng, batch=5)
    kept = {"posted": posted} | cases.knowledge(learner)
    learner.reset(19)
    return kept | {"posted after a reset": cases.play(learner, 20, rng)}


def a_result(**options):
    learner = cl.UCB1(cases.VALUES, cl.Mesh(0.25))
    options |= {"checkpoints": [10], "record": True, "engine": "readable"}
    return cl.simulate(learner, cases.proofreaders(), 30, 2, **options)


def reading(names):
    return partial(fields, names=names)


def specimens(release):
    """Each name, with the function that makes the object and the function that uses it."""
    markets = cases.MARKETS | {
        "SciPy's uniform": lambda: cl.HighLowMarket(stats.uniform(0.1, 0.6)),
        "kinked_pricing": partial(theory.kinked_pricing, 0.1),
    }
    smooth_markets = {
        "SciPy's beta": lambda: cl.PricingMarket(stats.beta(2, 5)),
        "kinked_high_low": partial(theory.kinked_high_low, 0.1),
    }
    candidates = {
        "mesh": partial(cl.Mesh, 0.1),
        "mesh with a wage": partial(cl.Mesh, 0.1, minimum_wage=0.2, bounded=False),
        "list": cases.few_contracts,
        "all contracts": partial(cl.AllContracts, minimum_wage=0.1),
    }
    learners = cases.FIRST_LEARNERS if release == FIRST_RELEASE else cases.LEARNERS
    running = {name: partial(in_mid_run, make) for name, make in learners.items()}
    running["Monotone, before any outcome"] = partial(in_mid_run, learners["Monotone"], rounds=0)
    for name in ("UCB1", "Thompson", "Agnostic", "Metric", "Monotone"):
        running[f"{name}, no open offer"] = partial(between_rounds, learners[name])
    others = {
        "worker": (lambda: cases.proofreaders().types[1], reading("costs production tails")),
        "market maker": (
            lambda: paper.PUBLISHED.market("two-type"),
            lambda draw: use_market(draw(np.random.default_rng(20))),
        ),
        "cell": (partial(cl.Cell, [0.25, 0], [0.5, 0.25]), use_cell),
        "result": (a_result, use_result),
        "curve": (lambda: a_result().regret_curve, reading("rounds mean standard_error")),
        "estimate": (partial(cl.estimate, [1, 2, 4]), reading("mean standard_error low high")),
        "optimum": (lambda: cl.optimal_contract(cases.proofreaders()), reading("payments utility")),
        "rules": (cl.Rules.published, reading("zoom_threshold anchors alternate shrinks")),
        "setting, stated": (lambda: paper.STATED, use_setting),
        "setting, published": (lambda: paper.PUBLISHED, use_setting),
        "setting, own": (lambda: paper.Setting(rules=cl.Rules(0.5)), use_setting),
        "zoom": (lambda: running["Agnostic"]()[0].zooms[1], cases.zoomed),
        "cell statistics": (
            lambda: running["Monotone"]()[0].active_cells[0],
            reading("cell depth atomic anchors plays anchor_plays mean_utility index"),
        ),
    }
    if release != FIRST_RELEASE:
        smooth_markets["SciPy's Normal"] = lambda: cl.PricingMarket(
            stats.Normal(mu=0.3, sigma=0.03)
        )
        candidates["capped mesh"] = lambda: learners["Monotone, capped"]().candidates
        for name in ("Monotone", "Monotone, theory", "Monotone, capped"):
            running[f"{name}, observed"] = partial(in_mid_run, learners[name], observed=True)
        others |= {
            "result under a budget": (partial(a_result, budget=4), use_result),
            "mixture": (
                lambda: cl.optimal_mixture(cases.proofreaders(), cl.Mesh(0.1), 11, 100),
                reading("payments weights value spending"),
            ),
            "assessment": (lambda: running["Monotone"]()[0].assess(), cases.assessed),
        }
    return (
        {f"market: {name}": (make, use_market) for name, make in markets.items()}
        | {f"market: {name}": (make, use_smooth_market) for name, make in smooth_markets.items()}
        | {f"candidates: {name}": (make, use_candidates) for name, make in candidates.items()}
        | {f"learner: {name}": (make, go_on) for name, make in running.items()}
        | others
    )
