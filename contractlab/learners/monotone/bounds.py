"""A confidence bound on a tail, and the bound on utility that follows from such bounds.

Both functions use plain arithmetic only, so that `simulation/compiled` can run this very code.
"""

import math
from collections.abc import Sequence

Numbers = Sequence[float]


def upper_bound(successes: float, trials: float, level: float, use_kl: bool) -> float:
    """The greatest plausible chance q: the greatest with n KL(f, q) ≤ level.

    Chapter 12, "Confidence bounds on a tail". Here n is `trials`, and f is the fraction of them
    that were successes. Hoeffding's bound puts 2 (q − f)², which is never larger, in KL's place.
    """
    if successes >= trials:
        return 1.0
    mean, budget = successes / trials, level / trials
    if not use_kl:
        return min(1.0, mean + math.sqrt(budget / 2))
    if successes <= 0:
        return 1 - math.exp(-budget)
    offset = mean * math.log(mean) + (1 - mean) * math.log(1 - mean) - budget
    bound = min(
        mean + budget + math.sqrt(budget * (budget + 2 * mean * (1 - mean))),
        1 - math.exp(offset / (1 - mean)),
    )
    # Newton's method. It starts above the root of a convex function, so it stays above.
    for _ in range(3):
        if mean < bound < 1:
            excess = offset - mean * math.log(bound) - (1 - mean) * math.log(1 - bound)
            bound -= excess * bound * (1 - bound) / (bound - mean)
    return bound


def best_case(gains: Numbers, lower: Numbers, upper: Numbers) -> float:
    """B(g, lower, upper): the largest expected gain from tails that lie between these bounds.

    Chapter 12, "Keeping the tails in order". `gains` is value less payment for the outcomes 0..m.
    Line the workers up from best outcome to worst. The bounds cut that line into stretches, and
    in each the outcome lies between `least` and `most`. Give every stretch its best gain.
    """
    total = start = 0.0
    while start < 1:
        end, least, most = 1.0, 0, 0
        for j in range(len(lower)):
            if lower[j] > start:
                end, least = min(end, lower[j]), j + 1
            if upper[j] > start and most == j:
                end, most = min(end, upper[j]), j + 1
        gain = gains[most]
        for outcome in range(least, most):
            gain = max(gain, gains[outcome])
        total, start = total + (end - start) * gain, end
    return total
