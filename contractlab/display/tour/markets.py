"""The game's hidden markets. Their best contracts lie far apart, so no one guess suits them all."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contractlab.display.hiring import VALUES, WHOLE_CENTS
from contractlab.model.contracts import increments
from contractlab.model.markets import FiniteMarket
from contractlab.model.workers import WorkerType
from contractlab.solve.optimal import optimal_contract


class Group(NamedTuple):
    """Some types of worker. Their costs, in cents, are spread evenly over two ranges."""

    types: int
    taking: tuple[float, float]  # the cost of taking a page and skimming it
    caring: tuple[float, float]  # the further cost of reading it with care
    clean: tuple[float, float]  # the chance of a clean page from skimming, and from care

    def workers(self) -> list[WorkerType]:
        taking = np.linspace(*self.taking, self.types) / 100
        caring = np.linspace(*self.caring, self.types) / 100
        production = [[1 - chance, chance] for chance in self.clean]
        return [WorkerType([a, a + b], production) for a, b in zip(taking, caring, strict=True)]


@dataclass(frozen=True)
class Crowd:
    """A market, with the name and the story that the player is told at the end."""

    name: str
    story: str
    groups: tuple[Group, ...]

    @cached_property
    def market(self) -> FiniteMarket:
        return FiniteMarket(VALUES, [worker for group in self.groups for worker in group.workers()])

    @cached_property
    def best(self) -> tuple[int, int]:
        """The best contract's base pay and bonus, in cents."""
        base, bonus = increments(optimal_contract(self.market, WHOLE_CENTS).payments)
        return round(100 * base), round(100 * bonus)


CROWDS = (
    Crowd(
        "The hobbyists",
        "They proofread for fun, and a small bonus is all it takes to make them careful.",
        (Group(40, (0, 0), (2, 10), (0.1, 0.9)),),
    ),
    Crowd(
        "The hard manuscript",
        "Care is slow work here and skimming never gives a clean page, so only a big bonus pays.",
        (Group(40, (6, 12), (42, 52), (0, 0.95)),),
    ),
    Crowd(
        "The professionals",
        "All take care and all want a good wage, so a bonus only overpays the most skilled.",
        (Group(16, (42, 48), (0, 0), (0.9, 1)), Group(24, (38, 48), (0, 0), (0.4, 0.5))),
    ),
    Crowd(
        "The two crowds",
        "Half need a bonus to take care, and the rest only ever skim and need base pay to come.",
        (Group(20, (24, 30), (16, 22), (0, 1)), Group(20, (22, 28), (90, 90), (0.25, 0.3))),
    ),
    Crowd(
        "Old hands and novices",
        "Half do well without trying and half do badly however they try, so a bonus buys nothing.",
        (Group(20, (12, 18), (30, 40), (0.9, 0.95)), Group(20, (12, 18), (30, 40), (0.1, 0.15))),
    ),
    Crowd(
        "The chancers",
        "Most will skim whatever you offer, so base pay is wasted, but a bonus moves the rest.",
        (Group(24, (0, 0), (95, 95), (0, 0.05)), Group(16, (0, 2), (22, 32), (0, 0.95))),
    ),
)
