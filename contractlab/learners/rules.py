"""The constants of AgnosticZooming's selection and zooming rules."""

import math
from dataclasses import dataclass

from contractlab import _checks as check


@dataclass(frozen=True)
class Rules:
    """One reading of the rules. The defaults are the ``"practical"`` one.

    For a cell played n times, with average utility U and estimated virtual width W:

    Attributes:
        atomic_bonus: An atomic cell's index is U + atomic_bonus/√n.
        composite_bonus: A composite cell's index is U + W + composite_bonus/√n.
        zoom_threshold: Zoom in when W > zoom_threshold/√n.
        anchors: ``"corners"`` posts a cell's true corners. ``"rounded"`` moves them inward to
            the mesh, which is the paper's variant for whole cents.
        alternate: Post the anchors in turn, the upper one first, and both before the
            cell gets a finite index. Otherwise toss a coin each round.
        shrinks: If False, leave out every 1/√n, as Section 7 does when read to the letter.

    >>> round(Rules.theory(horizon=5000).atomic_bonus, 2)
    11.67
    """

    atomic_bonus: float = 1.0
    composite_bonus: float = 1.0
    zoom_threshold: float = 0.6
    anchors: str = "rounded"
    alternate: bool = False
    shrinks: bool = True

    def __post_init__(self) -> None:
        for name in ("atomic_bonus", "composite_bonus", "zoom_threshold"):
            object.__setattr__(self, name, check.number(name, getattr(self, name)))
        for name in ("alternate", "shrinks"):
            object.__setattr__(self, name, check.flag(name, getattr(self, name)))
        check.choice("anchors", self.anchors, ("corners", "rounded"))

    @classmethod
    def practical(cls) -> "Rules":
        """Section 7's constants 1 and 0.6, each standing for a whole confidence term."""
        return cls()

    @classmethod
    def published(cls) -> "Rules":
        """The reading that comes near the journal's figures. It is inferred from them."""
        return cls(zoom_threshold=5.0, alternate=True)

    @classmethod
    def theory(cls, horizon: int, c_rad: float = 16.0, anchors: str = "corners") -> "Rules":
        """Algorithm 1 as it is analysed, with rad = √(c_rad ln T / n) for the horizon T."""
        log_horizon = math.log(check.whole("horizon", horizon, low=2))
        radius = math.sqrt(check.positive("c_rad", c_rad) * log_horizon)
        return cls(radius, 5 * radius, 5 * radius, anchors)


def as_rules(rules: str | Rules, horizon: int | None) -> Rules:
    if horizon is not None:
        check.whole("horizon", horizon)
    if isinstance(rules, Rules):
        return rules
    if check.choice("rules", rules, ("practical", "published", "theory")) != "theory":
        return Rules.practical() if rules == "practical" else Rules.published()
    if horizon is None:
        raise ValueError("rules='theory' needs horizon, the number of rounds; got None")
    return Rules.theory(horizon)
