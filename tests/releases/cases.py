"""Seeded computations that need only NumPy and the package. Each returns a dict of results.

A result must come out exactly as released, unless its name starts with "about". Those rest on a
quantile or a logarithm, whose last digit differs between platforms.
"""

import json
import traceback
from functools import partial
from operator import attrgetter

import numpy as np

import contractlab as cl
from contractlab import paper

VALUES = (0.3, 1.0)
CASES = {}


def case(**variants):
    """Register a function as one case, or as one for each variant of its argument."""

    def register(function):
        name = function.__name__.replace("_", " ")
        for label, argument in variants.items():
            CASES[f"{name}: {label}"] = partial(function, argument)
        if not variants:
            CASES[name] = function
        return function

    return register


def plain(result):
    """A result as lists, dicts and numbers, which JSON keeps exactly."""
    if isinstance(result, cl.Cell):
        return plain([result.low, result.high])
    if isinstance(result, np.ndarray | np.generic):
        return result.tolist()
    if isinstance(result, dict):
        return {name: plain(entry) for name, entry in result.items()}
    return [plain(entry) for entry in result] if isinstance(result, list | tuple) else result


def attempt(function, *arguments):
    """Report a failure as a result, so that one broken case does not hide the others."""
    try:
        return plain(function(*arguments))
    except Exception:
        return {"error": traceback.format_exc()}


def all_results():
    return json.dumps({name: attempt(function) for name, function in CASES.items()})


def fields(holder, names):
    return {name: getattr(holder, name) for name in names.split()}


# Markets


def uniform_cost(low, high):
    return cl.piecewise_uniform([low, high], [1 / (high - low)])


def proofreaders():
    production = [[0.9, 0.1], [0.2, 0.8]]
    types = [cl.WorkerType(costs, production) for costs in ([0, 0.1], [0.05, 0.3], [0.2, 0.6])]
    return cl.FiniteMarket(VALUES, types, [0.5, 0.3, 0.2])


def three_outcomes():
    worker = cl.WorkerType([0, 0.1], [[0.5, 0, 0.5], [0, 0.5, 0.5]])
    return cl.FiniteMarket([0.2, 0.6, 1], [worker])


def half_the_price(payments):
    chance = np.minimum(payments[..., 0], 1) / 2
    return np.stack([1 - chance, chance], axis=-1)


COSTS = {
    "a number": lambda: 0.2,
    "a list": lambda: [0.4, 0.1, 0.4, 0.24],
    "one_cost": lambda: cl.one_cost(0.32),
    "few_costs": lambda: cl.few_costs([0.5, 0.08, 0.3], [0.2, 0.5, 0.3]),
    "uniform": lambda: uniform_cost(0.1, 0.7),
    "piecewise": lambda: cl.piecewise_uniform([0, 0.2, 0.3, 0.6, 1], [0.5, 4, 0, 1.25]),
}
KINDS = {
    "pricing": partial(cl.PricingMarket, value=0.9),
    "high-low": cl.HighLowMarket,
    "high-low that declines": partial(cl.HighLowMarket, theta=0.7, accepts_zero_surplus=False),
}
MARKETS = {
    f"{kind}, {name}": lambda market=market, cost=cost: market(cost())
    for kind, market in KINDS.items()
    for name, cost in COSTS.items()
} | {
    "finite": proofreaders,
    "finite, three outcomes": three_outcomes,
    "random": lambda: cl.random_market(np.random.default_rng(1), outcomes=3),
    "custom": lambda: cl.CustomMarket([1.0], half_the_price),
    "custom, vectorized": lambda: cl.CustomMarket([0.8], half_the_price, vectorized=True),
    "stated, uniform": lambda: paper.STATED.market("uniform"),
    "published, uniform": lambda: paper.PUBLISHED.market("uniform"),
    "stated, homogeneous": lambda: paper.STATED.market("homogeneous")(np.random.default_rng(2)),
    "published, two-type": lambda: paper.PUBLISHED.market("two-type")(np.random.default_rng(3)),
}


def responses(market):
    """What a market does with contracts on ties, between them, and above every cost."""
    outcomes = market.outcomes
    step = {1: 0.04, 2: 0.2}.get(outcomes, 0.5)
    contracts = np.vstack([cl.Mesh(step, outcomes).payments, np.arange(1, outcomes + 1) * 1.5])
    best = cl.optimal_contract(market, cl.Mesh(0.05, outcomes))
    cell = cl.Cell([0.125] * outcomes, [0.375] * outcomes)
    return {
        "values": market.values,
        "probabilities": market.outcome_probabilities(contracts),
        "utility": market.utility(contracts),
        "one contract": [f(contracts[3]) for f in (market.value, market.payment, market.tails)],
        "sample": market.sample(contracts, np.random.default_rng(4), 2),
        "optimum": [best.payments, best.utility],
        "widths": [cl.width(market, cell), cl.virtual_width(market, cell)],
    }


@case(**MARKETS)
def market(make):
    return responses(make())


@case(
    wage=lambda: cl.Mesh(0.07, minimum_wage=0.1),
    unbounded=lambda: cl.Mesh(0.08, bounded=False),
    listed=lambda: cl.ContractList([[0, 0.3], [0.1, 0.5], [0.05, 0.4]]),
)
def optimum(make):
    markets = [proofreaders(), cl.HighLowMarket([0.1, 0.3]), paper.STATED.market("uniform")]
    optima = [cl.optimal_contract(market, make()) for market in markets]
    return {"optima": [fields(best, "payments utility") for best in optima]}


@case()
def optimum_over_a_mesh_too_large_to_list():
    best = cl.optimal_contract(cl.HighLowMarket(uniform_cost(0.1, 0.7)), cl.Mesh(1e-4))
    return fields(best, "payments utility")


@case()
def mixture():
    best = cl.optimal_mixture(proofreaders(), cl.Mesh(0.1), budget=11, rounds=100)
    return fields(best, "payments weights") | {"about totals": [best.value, best.spending]}


# Learners


def learner_on(kind, step, *arguments, **options):
    return lambda: kind(VALUES, cl.Mesh(step), *arguments, seed=5, **options)


def few_contracts():
    return cl.ContractList([[0, 0.25], [0, 0.5], [0.125, 0.375], [0.1, 0.7], [0.25, 0.5]])


ucb1, thompson = partial(learner_on, cl.UCB1), partial(learner_on, cl.ThompsonSampling)
agnostic, metric = partial(learner_on, cl.AgnosticZooming), partial(learner_on, cl.MetricZooming)
monotone = partial(learner_on, cl.MonotoneZooming)

FIRST_LEARNERS = {
    "UCB1": ucb1(0.2),
    "UCB1, logarithmic": ucb1(0.2, 0.3, bonus="logarithmic"),
    "Thompson": thompson(0.2),
    "Thompson, sample": thompson(0.2, spread="sample"),
    "Thompson, 231 arms": thompson(0.05, 0.3),
    "Thompson, 231 arms, sample": thompson(0.05, spread="sample"),
    "Agnostic": agnostic(0.05),
    "Agnostic, published": agnostic(0.05, "published"),
    # At longer horizons these rules would not zoom in so short a run.
    "Agnostic, theory": agnostic(0.05, "theory", horizon=3),
    "Agnostic, own rules": agnostic(0.1, cl.Rules(0.5, 0.7, 0.4, "corners", shrinks=False)),
    "Agnostic, all contracts": lambda: cl.AgnosticZooming(VALUES, cl.AllContracts(), seed=5),
    "Agnostic, listed": lambda: cl.AgnosticZooming(VALUES, few_contracts(), seed=5),
    "Metric": metric(0.05, attrgetter("side")),
    "Monotone": monotone(0.05),
    "Monotone, unshared": monotone(0.05, share=False),
    "Monotone, Hoeffding": monotone(0.05, 0.1, bounds="hoeffding"),
    "Monotone, shallow": lambda: cl.MonotoneZooming(VALUES, cl.AllContracts(), max_depth=3),
    "Monotone, listed": lambda: cl.MonotoneZooming(VALUES, few_contracts()),
    "Monotone, wage": lambda: cl.MonotoneZooming(VALUES, cl.Mesh(0.04, minimum_wage=0.1)),
}
proven = partial(monotone, rules="theory", horizon=600)
LEARNERS = FIRST_LEARNERS | {
    "Monotone, capped": monotone(0.1, max_payment=0.5),
    "Monotone, theory": proven(0.05),
    "Monotone, theory, unshared": proven(0.1, share=False),
    "Monotone, theory, Hoeffding": proven(0.1, bounds="hoeffding"),
    "Monotone, theory, capped": proven(0.1, max_payment=0.5),
    "Budget": lambda: cl.BudgetLearner(VALUES, cl.Mesh(0.1), 60, 600, seed=5),
}


def play(learner, rounds, rng, batch=1, market=None):
    """Tell each batch's outcomes in reverse order, and return the contracts posted."""
    market, posted = market or proofreaders(), []
    for _ in range(rounds // batch):
        offers = [learner.ask() for _ in range(batch)]
        outcomes = market.sample([offer.payments for offer in offers], rng).tolist()
        for offer, outcome in zip(offers[::-1], outcomes[::-1], strict=True):
            learner.tell(offer, outcome)
        posted += [offer.payments for offer in offers]
    return posted


def zoomed(zoom):
    return {"round": zoom.round, "parent": zoom.parent.cell, "children": len(zoom.children)}


def knowledge(learner):
    known = {"rounds": learner.rounds, "recommended": learner.recommend()}
    if hasattr(learner, "plays"):
        known["plays"] = learner.plays
    if hasattr(learner, "spent"):
        known |= fields(learner, "spent reserved can_offer")
        known["about tails"] = learner.upper_tails()[::8]
    if hasattr(learner, "zooms"):
        cells = learner.active_cells
        known["zooms"] = [zoomed(zoom) for zoom in learner.zooms]
        known["cells"] = [[cell.cell, cell.plays, cell.anchor_plays] for cell in cells]
        known["about indices"] = [cell.index for cell in cells[:8]]
    if hasattr(learner, "tail_bounds"):
        known["about tails"] = learner.tail_bounds(learner.active_cells[0].cell)
    return known


def totals(result):
    kept = fields(result, "checkpoints total_utility best_utility regret payments")
    if hasattr(result, "spending"):
        kept |= fields(result, "total_value total_spending")
        # The best mixture's value is a dot product, which some processors round differently.
        kept["about regret"] = kept.pop("regret")
    return kept


@case(**LEARNERS)
def simulated(make):
    market = paper.STATED.market("uniform")
    return totals(cl.simulate(make(), market, 600, 1, seed=6, checkpoints=[50], record=True))


@case(**LEARNERS)
def asked_and_told(make):
    learner, rng = make(), np.random.default_rng(7)
    posted = play(learner, 60, rng) + play(learner, 120, rng, batch=12)
    for offer in [learner.ask() for _ in range(6)][::2]:
        learner.withdraw(offer)
    still_open = [[offer.number, offer.payments] for offer in learner.open_offers()]
    posted += play(learner, 40, rng)
    return {"posted": posted, "open": still_open} | knowledge(learner)


@case(pricing=MARKETS["pricing, piecewise"], three=three_outcomes)
def other_numbers_of_outcomes(make):
    market = make()
    mesh = cl.Mesh(0.01 if market.outcomes == 1 else 0.125, market.outcomes)
    learners = {
        "Agnostic": cl.AgnosticZooming(market.values, mesh),
        "Monotone": cl.MonotoneZooming(market.values, mesh),
        "Monotone, theory": cl.MonotoneZooming(market.values, mesh, rules="theory", horizon=300),
        "Budget": cl.BudgetLearner(market.values, mesh, 30, 300),
    }
    run = partial(cl.simulate, market=market, rounds=300, runs=1, seed=8, record=True)
    return {name: run(learner).payments for name, learner in learners.items()}


def observe_a_log(learner):
    """Candidates, and contracts that are off the mesh or not monotone."""
    log = np.repeat([[0, 0.2], [0.1, 0.4], [0.13, 0.57], [0.4, 0.1]], 25, axis=0)
    learner.observe(log, proofreaders().sample(log, np.random.default_rng(9)))
    learner.observe([0.1, 0.4], 2)


def assessed(assessment):
    return {
        "assessed": fields(assessment, "payments plays"),
        "about interval": fields(assessment, "mean low high"),
    }


@case(practical=monotone(0.1), theory=proven(0.1), capped=monotone(0.1, max_payment=0.5))
def observed_and_assessed(make):
    learner = make()
    observe_a_log(learner)
    chosen = learner.assess([0.1, 0.4], level=0.8)
    posted = play(learner, 150, np.random.default_rng(10))
    first = {"posted": posted, "about the log": fields(chosen, "plays mean low high")}
    return first | knowledge(learner) | assessed(learner.assess())


# Experiments


@case(
    **{
        f"{setting}, {market}": (setting, market)
        for setting in ("stated", "published")
        for market in ("uniform", "homogeneous", "two-type")
    }
)
def paper_run(names):
    setting, market = names
    run = partial(paper.run, market, step=0.1, setting=setting, rounds=200, runs=2, seed=11)
    learners = ("AgnosticZooming", "UCB1", "ThompsonSampling", "MonotoneZooming")
    return {name: totals(run(name, checkpoints=[20])) for name in learners}


@case(
    batches={"batch": 25},
    budget={"budget": 9.0},
    benchmark={"benchmark": cl.Mesh(0.02)},
    readable={"engine": "readable"},
)
def simulate_with(options):
    learner = cl.MonotoneZooming(VALUES, cl.Mesh(0.1))
    return totals(cl.simulate(learner, proofreaders(), 120, 2, 12, checkpoints=[60], **options))


@case()
def curves():
    result = cl.simulate(cl.UCB1(VALUES, cl.Mesh(0.25)), proofreaders(), 40, 3, seed=13)
    return fields(result.regret_curve, "rounds mean standard_error")


def columns(records):
    names = ["market", "learner", "step", "run", "average_utility", "best_utility", "regret"]
    return {name: [record[name] for record in records] for name in names}


@case()
def sweep():
    markets = {"fixed": cl.PricingMarket(0.3), "drawn": paper.STATED.market("two-type")}
    learners = {"UCB1": cl.UCB1, "zooming": cl.AgnosticZooming}
    return columns(cl.sweep(markets, learners, [0.1, 0.25], rounds=80, runs=2, seed=14))


@case()
def paper_sweep():
    return columns(paper.sweep([0.2], "published", rounds=80, runs=1, seed=15))


@case(**{f"{runs} runs": runs for runs in (2, 3, 4, 11, 100, 5000)})
def estimate(runs):
    samples = np.random.default_rng(16).random(runs)
    found = [cl.estimate(samples, level) for level in (0.1, 0.5, 0.9, 0.95, 0.99)]
    return fields(found[0], "mean standard_error") | {
        "about intervals": [[each.low, each.high] for each in found]
    }
