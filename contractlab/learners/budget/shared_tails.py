"""Bounds on the tails of every candidate at once, shared from the contracts above and below it."""

import numpy as np
from numpy.typing import NDArray

from contractlab._checks import Floats
from contractlab.learners.monotone.evidence import lattice_points

Mask = NDArray[np.bool_]

_EDGE = 1e-12  # keeps a logarithm's argument away from 0


def upper_bounds(successes: Floats, trials: Floats, level: Floats) -> Floats:
    """The KL bound of `monotone.bounds.upper_bound`, for whole arrays."""
    mean = np.clip(successes / trials, _EDGE, 1 - 2 * _EDGE)
    room, miss = level / trials, 1 - mean
    offset = mean * np.log(mean) + miss * np.log(miss) - room
    bound = np.minimum(
        mean + room + np.sqrt(room * (room + 2 * mean * miss)), 1 - np.exp(offset / miss)
    )
    for _ in range(2):  # Newton's method, from above the root
        bound = np.clip(bound, mean + _EDGE / 2, 1 - _EDGE)
        excess = offset - mean * np.log(bound) - miss * np.log(1 - bound)
        bound -= np.maximum(excess, 0) * bound * (1 - bound) / (bound - mean)
    # Machines differ in a logarithm's last digit, which must not decide a tie.
    return bound.round(9)


class _Reach:
    """The candidates that each posted contract speaks for: those below it, or those above it."""

    def __init__(self, candidates: int, tails: int) -> None:
        self._speaks_for = np.zeros((0, candidates), dtype=np.uint16)  # one row a posted contract
        self._samples = np.zeros((tails + 1, 0))
        self._pooled = np.zeros((tails + 1, candidates))

    def add(self, speaks_for: Mask) -> None:
        self._speaks_for = np.vstack([self._speaks_for, speaks_for])
        self._samples = np.column_stack([self._samples, np.zeros(len(self._samples))])

    def remove(self, place: int) -> None:
        self._pooled -= np.outer(self._samples[:, place], self._speaks_for[place])
        self._speaks_for = np.delete(self._speaks_for, place, axis=0)
        self._samples = np.delete(self._samples, place, axis=1)

    def pool(self, samples: Floats) -> Floats:
        """Each candidate's sums over those that speak for it. Only the changes are added in."""
        changed = (samples != self._samples).any(axis=0)
        self._pooled += (samples - self._samples)[:, changed] @ self._speaks_for[changed]
        self._samples = samples
        return self._pooled

    def least(self, bounds: Floats) -> Floats:
        """Each candidate's least bound among those that speak for it, or 1 if none does."""
        # Comparing ranks, which are small integers, is far quicker than comparing the bounds.
        loosest_first = np.argsort(-bounds)
        ranks = np.argsort(loosest_first).astype(np.uint16) + np.uint16(1)
        return np.append(1.0, bounds[loosest_first])[
            (ranks[:, None] * self._speaks_for).max(axis=0)
        ]


class SharedTails:
    """The outcomes seen at each candidate. Candidates go by their positions in the list."""

    def __init__(self, contracts: Floats) -> None:
        self.plays = np.zeros(len(contracts))
        self.waiting = np.zeros(len(contracts))  # open offers
        self.reached = np.zeros(contracts.shape)  # how many reached outcome j or a better one
        self._points = np.asfortranarray(lattice_points(contracts))
        self._offers = 0
        self._posted: list[int] = []
        self._guesses = np.zeros(contracts.shape)
        count, outcomes = contracts.shape
        self._downwards, self._upwards = _Reach(count, outcomes), _Reach(count, outcomes - 1)

    def above(self, arm: int) -> Mask:
        """Which candidates have every increment at least as large as this one's."""
        return (self._points >= self._points[arm]).all(axis=1)

    def post(self, arm: int, guess: Floats) -> None:
        """Note an open offer. `guess` stands for its tails until an outcome there is known."""
        if not self.plays[arm] and not self.waiting[arm]:
            self._posted.append(arm)
            self._guesses[arm] = guess
            self._downwards.add((self._points <= self._points[arm]).all(axis=1))
            self._upwards.add(self.above(arm))
        self.waiting[arm] += 1
        self._offers += 1

    def take_back(self, arm: int) -> None:
        self.waiting[arm] -= 1
        self._offers -= 1
        if not self.plays[arm] and not self.waiting[arm]:
            place = self._posted.index(arm)
            del self._posted[place]
            self._guesses[arm] = 0
            self._downwards.remove(place)
            self._upwards.remove(place)

    def add(self, arm: int, outcome: int) -> None:
        self.waiting[arm] -= 1
        self.plays[arm] += 1
        if outcome:
            self.reached[arm, :outcome] += 1

    def estimates(self) -> Floats:
        """The fractions seen at each candidate, or the guess if it has only open offers."""
        plays = self.plays[:, None]
        return np.where(plays > 0, self.reached / np.maximum(plays, 1), self._guesses)

    def upper(self, caution: float) -> Floats:
        """Upper bounds on the tails, with one row a candidate."""
        bounds = self._shared(self.estimates(), self._downwards, caution)
        return np.minimum.accumulate(bounds, axis=1)  # a higher outcome is never the likelier

    def thrifty(self, upper: Floats, caution: float) -> Floats:
        """Tails with as many takers as `upper` allows, but as few high outcomes as is plausible.

        Both the share of a contract's own takers who got that far, and the lower bound from the
        contracts below, say how few. Each sample of takers gains one imaginary, average taker.
        """
        if upper.shape[1] == 1:
            return upper
        reached = self.reached[self._posted]
        totals, takers = reached.sum(axis=0) + 1, reached[:, :1] + 1
        usual = totals[1:] / totals[0]
        shares = np.tile(usual, (len(upper), 1))
        shares[self._posted] = 1 - self._bound(takers - reached[:, 1:] - usual, takers, caution)
        # A lower bound on a tail is 1 less an upper bound on the chance of falling short.
        lower = 1 - self._shared(1 - self.estimates()[:, 1:], self._upwards, caution)
        fewest = np.column_stack([upper[:, 0], np.maximum(upper[:, :1] * shares, lower)])
        return np.minimum.accumulate(np.minimum(upper, fewest), axis=1)

    def _shared(self, fractions: Floats, reach: _Reach, caution: float) -> Floats:
        """The tightest upper bounds from one contract that speaks for a candidate, or the pool."""
        if not self._posted:
            return np.ones(fractions.shape)
        # Pretend that open offers have come back as expected, so that a batch spreads out.
        trials = (self.plays + self.waiting)[self._posted]
        counts = np.rint(fractions[self._posted].T * trials * 1024) / 1024  # these add up exactly
        pooled = reach.pool(np.vstack([trials, counts]))
        tightest = self._bound(pooled[1:], np.maximum(pooled[0], 1), caution)
        tightest[:, pooled[0] == 0] = 1
        for best, own in zip(tightest, self._bound(counts, trials, caution), strict=True):
            np.minimum(best, reach.least(own), out=best)
        return tightest.T

    def _bound(self, successes: Floats, trials: Floats, caution: float) -> Floats:
        level = caution * (1 + np.log((self._offers + 1) / trials))
        return upper_bounds(successes, trials, level)
