"""How the learners do in the game's markets, and the verdict on the player."""

from functools import cache

from contractlab.display.hiring import rivals_utility
from contractlab.display.tour.markets import Crowd
from contractlab.display.tour.rules import Tour
from contractlab.learners.monotone.learner import MonotoneZooming
from contractlab.learners.thompson import ThompsonSampling
from contractlab.learners.ucb1 import UCB1
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.contracts import payments

_LEARNERS = {
    "UCB1": UCB1,
    "Thompson sampling": ThompsonSampling,
    "AgnosticZooming": AgnosticZooming,
    "MonotoneZooming": MonotoneZooming,
}
RUNS = 4  # batches run in the readable loop, and a player is waiting
METHOD = (
    f"Each learner's score is its mean of {RUNS} games as long as yours, in steps of 10¢. "
    "Like you, it hears results only after a batch; unlike you, it may mix contracts within one."
)
#: The least percentage of the best earnings, and the fewest learners beaten, for each verdict.
VERDICTS = (
    (90, 4, "Masterly!"),
    (80, 3, "Shrewd hiring."),
    (0, 3, "Ahead of the field."),
    (65, 0, "A decent living."),
    (0, 2, "In the middle of the field."),
    (0, 0, "A costly education."),
)


@cache
def learner_earnings(crowd: Crowd, batches: int, workers: int) -> dict[str, float]:
    """Each learner's expected earnings from a whole game, in dollars."""
    rounds = batches * workers
    return {
        name: rounds * rivals_utility(kind, crowd.market, batches, workers, RUNS, seed=0)
        for name, kind in _LEARNERS.items()
    }


def scores(tour: Tour) -> dict[str, float]:
    """Expected earnings in a finished game: the player's, the learners' and the best contract's."""
    rounds, best = tour.batches * tour.workers, payments(tour.crowd.best) / tour.units_per_dollar
    return {
        "You": rounds * tour.players_utility(),
        **learner_earnings(tour.crowd, tour.batches, tour.workers),
        "Best contract": rounds * float(tour.hidden_market.utility(best)),
    }


def verdict(tour: Tour) -> str:
    you, *learners, best = scores(tour).values()
    percent, beaten = round(100 * you / best), sum(you > score for score in learners)
    words = next(
        text for least, fewest, text in VERDICTS if max(percent, 0) >= least and beaten >= fewest
    )
    return (
        f"{words} You scored {percent}% of the best contract's earnings, "
        f"and beat {beaten} of the {len(learners)} learners."
    )
