"""Which of many independent normal draws is the largest, without making them all.

Write arm i's draw as mean + spread × Z. Pick a cutoff that Z passes so rarely that only a
handful of arms are *lucky* in a round, and find those by skipping geometric gaps. Every other
arm stays below its *ceiling*, mean + spread × cutoff, so it needs a draw only if that ceiling
reaches the best draw so far. The winner has exactly the distribution that drawing all would give.
"""

import math
from statistics import NormalDist

import numpy as np

from contractlab._checks import Floats

FEW_ARMS = 200  # up to here, drawing them all is about as quick


class NormalRace:
    """Independent normal distributions, one an arm, that are drawn from again and again."""

    def __init__(self, means: Floats, spreads: Floats) -> None:
        self.means, self.spreads = means, spreads
        # This balances lucky arms against the rest. It sets the speed, never the distribution.
        chance = 0.35 / math.sqrt(len(means))
        self.cutoff = -NormalDist().inv_cdf(chance)
        self.gap_scale = -1 / math.log1p(-chance)
        self.ceilings = means + self.cutoff * spreads
        self.favourite = 0

    def set(self, arm: int, mean: float, spread: float) -> None:
        self.means[arm], self.spreads[arm] = mean, spread
        self.ceilings[arm] = mean + self.cutoff * spread

    def winner(self, rng: np.random.Generator) -> int:
        """The arm with the largest draw; in a tie, the first."""
        arms = len(self.means)
        if arms <= FEW_ARMS:
            every_draw = rng.standard_normal(arms)
            every_draw *= self.spreads
            every_draw += self.means
            return int(every_draw.argmax())
        if self.ceilings[top := int(self.ceilings.argmax())] == math.inf:
            return top

        draws = {}
        arm = int(rng.standard_exponential() * self.gap_scale)
        while arm < arms:
            draws[arm] = self._draw(arm, normal_above(rng, self.cutoff))
            arm += 1 + int(rng.standard_exponential() * self.gap_scale)
        # The last winner probably sets a high bar, which spares most of the other draws.
        if self.favourite not in draws:
            draws[self.favourite] = self._draw(self.favourite, normal_below(rng, self.cutoff))
        best = max(draws.values())
        for arm in np.flatnonzero(self.ceilings >= best).tolist():
            if self.ceilings.item(arm) >= best and arm not in draws:
                draws[arm] = self._draw(arm, normal_below(rng, self.cutoff))
                best = max(best, draws[arm])
        self.favourite = min(arm for arm, draw in draws.items() if draw == best)
        return self.favourite

    def _draw(self, arm: int, z: float) -> float:
        return self.means.item(arm) + self.spreads.item(arm) * z


def normal_above(rng: np.random.Generator, cutoff: float) -> float:
    """A standard normal draw given that it exceeds a positive cutoff, by rejection."""
    while True:
        excess = rng.standard_exponential() / cutoff
        if 2 * rng.standard_exponential() >= excess * excess:
            return cutoff + excess


def normal_below(rng: np.random.Generator, cutoff: float) -> float:
    """A standard normal draw given that it does not exceed the cutoff."""
    while True:
        z = rng.standard_normal()
        if z <= cutoff:
            return z
