"""Follow one real run under the "theory" rules, and test the steps of Section 6 in every round."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from contractlab import _checks as check
from contractlab._checks import Floats, Ints, Seed
from contractlab.learners.partition import CellStatistics
from contractlab.learners.rules import Rules
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.markets import Market
from contractlab.simulation.rounds import tabulate
from contractlab.solve.optimal import optimal_contract
from contractlab.space.candidates import Candidates, check_candidates
from contractlab.space.cells import Cell
from contractlab.theory.widths import utility_grid, virtual_width

MAX_HORIZON = 2_000_000
_SLACK = 1e-9


@dataclass(eq=False)
class AuditedCell:
    """The truth about one cell that became active, and what the run did with it.

    Attributes:
        cell: The cell C.
        atomic: Whether it was played as one contract.
        parent: Its parent's position in ``Audit.cells``, or None.
        utility: U(C), the mean of its anchors' utilities.
        virtual_width: VirtWidth(C), or 0 if atomic.
        badness: Δ(C): that of its worst contract, found on a grid; or, if atomic, of its anchor.
        activated: The first round in which it was active.
        zoomed: The round after which it was split, or None.
        plays: n(C), over the whole run.
    """

    cell: Cell
    atomic: bool
    parent: int | None
    utility: float
    virtual_width: float
    badness: float
    activated: int
    zoomed: int | None = None
    plays: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """One run. Each array has one entry a round, as things stood when that round's cell was chosen.

    Attributes:
        best_utility: OPT(X_cand).
        cells: Every cell that became active, in order.
        chosen: The position of C_t in `cells`.
        utility: U(x_t), for the contract posted.
        index: I_t(C_t).
        radius: rad_t(C_t); infinite for an unplayed cell.
        mean_utility: U_t(C_t); NaN for an unplayed cell.
        width_estimate: W_t(C_t); NaN where there is none.
        utility_error: The worst error of U_t in an active cell, in radii. Clean means at most 1.
        width_error: The same for W_t, a missing one counting as 0. Clean means at most 4.
        badness_ratio: The largest Δ(C) of an active cell, in radii at its last selection.
        checks: For each statement, whether it held in each round. Where the paper writes O(rad),
            the constant is its proof's: 2 for an atomic cell and 20 for a composite one.
    """

    best_utility: float
    cells: list[AuditedCell]
    chosen: Ints
    utility: Floats
    index: Floats
    radius: Floats
    mean_utility: Floats
    width_estimate: Floats
    utility_error: Floats
    width_error: Floats
    badness_ratio: Floats
    checks: dict[str, NDArray[np.bool_]]

    @property
    def clean(self) -> bool:
        """Whether the execution was clean (Definition 6.2)."""
        return bool(self.checks["Clean"].all())

    @property
    def regret(self) -> float:
        """The regret of this run."""
        return float((self.best_utility - self.utility).sum())

    @property
    def first_failures(self) -> dict[str, int]:
        """For each statement that failed, the first round in which it did, counted from 1."""
        return {
            name: int(held.argmin()) + 1 for name, held in self.checks.items() if not held.all()
        }

    def __repr__(self) -> str:
        return f"<Audit of {len(self.chosen)} rounds; first failures: {self.first_failures}>"


class _Errors(NamedTuple):
    """How far one active cell has strayed, or the worst of them all."""

    utility_error: float
    width_error: float
    badness_ratio: float
    share_of_allowed_badness: float
    share_of_allowed_plays: float
    width_in_radii: float


class _Round(NamedTuple):
    chosen: int
    utility: float
    best_index: float
    radius: float
    mean_utility: float
    width_estimate: float
    irrelevant_cells: int
    uncovered_cells: int


def _table(record: Any, rows: int) -> Any:
    return np.zeros(rows, [(name, float) for name in record._fields]).view(np.recarray)


def audit(
    market: Market, candidates: Candidates, horizon: int, seed: Seed = 0, c_rad: float = 16.0
) -> Audit:
    """Run AgnosticZooming under the "theory" rules, and check it against the true market.

    The checks are Invariant 6.1 (a) to (c), cleanness, and Claims 6.4 to 6.7.

    Args:
        market: The market, which the learner does not see.
        candidates: Any candidate set.
        horizon: T, at most two million.
        seed: A seed or generator for the learner and the workers.
        c_rad: The constant of the confidence radius. The proof takes 16.

    >>> from contractlab import Mesh, PricingMarket
    >>> audit(PricingMarket(0.3), Mesh(0.1, outcomes=1), horizon=500).first_failures
    {}
    """
    check_candidates(candidates)
    best = optimal_contract(market, candidates).utility
    rules = Rules.theory(check.whole("horizon", horizon, 2, MAX_HORIZON), c_rad)
    rng = check.generator(seed)
    learner = AgnosticZooming(market.values, candidates, rules, seed=rng)
    ledger = _Ledger(market, candidates, best, rules.atomic_bonus)
    ledger.update_cells(learner.active_cells, parent=None, next_round=1)

    rounds, errors = _table(_Round, horizon), _table(_Errors, horizon)
    for t in range(horizon):
        offer: Any = learner.ask()
        position, before = ledger.positions[offer.cell], learner.statistics(offer.cell)
        thresholds, utility = ledger.responses[offer.payments.tobytes()]
        errors[t] = ledger.worst()
        rounds[t] = _Round(
            chosen=position,
            utility=utility,
            best_index=before.index,
            radius=ledger.radius(before.plays),
            mean_utility=math.nan if before.mean_utility is None else before.mean_utility,
            width_estimate=math.nan if before.width_estimate is None else before.width_estimate,
            irrelevant_cells=ledger.irrelevant,
            uncovered_cells=ledger.uncovered,
        )
        learner.tell(offer, bisect_right(thresholds, rng.random()))
        ledger.measure(position, after := learner.statistics(offer.cell))
        if after.index == -math.inf:  # the cell has been split
            ledger.update_cells(learner.active_cells, position, next_round=t + 2)
    return _conclude(best, ledger.cells, rounds, errors)


def _conclude(best: float, cells: list[AuditedCell], rounds: Any, errors: Any) -> Audit:
    chosen = rounds.chosen.astype(np.int64)
    least_utility = best - np.array([cell.badness for cell in cells])[chosen]
    factor = np.array([_proof_constant(cell) for cell in cells])[chosen]
    checks = {
        "Invariant 6.1(a)": rounds.irrelevant_cells == 0,
        "Invariant 6.1(b)": rounds.uncovered_cells == 0,
        "Invariant 6.1(c)": errors.width_in_radii <= 5 + _SLACK,
        "Clean": (errors.utility_error <= 1) & (errors.width_error <= 4),
        "Claim 6.4": rounds.best_index >= best - _SLACK,
        "Claim 6.5": rounds.best_index <= least_utility + factor * rounds.radius + _SLACK,
        "Claim 6.6": errors.share_of_allowed_badness <= 1 + _SLACK,
        "Claim 6.7": errors.share_of_allowed_plays <= 1 + _SLACK,
    }
    return Audit(
        best_utility=best,
        cells=cells,
        chosen=chosen,
        utility=rounds.utility,
        index=rounds.best_index,
        radius=rounds.radius,
        mean_utility=rounds.mean_utility,
        width_estimate=rounds.width_estimate,
        utility_error=errors.utility_error,
        width_error=errors.width_error,
        badness_ratio=errors.badness_ratio,
        checks=checks,
    )


def _proof_constant(cell: AuditedCell) -> int:
    return 2 if cell.atomic else 20


class _Ledger:
    """The true values for each cell, and how far its estimates are from them now."""

    def __init__(self, market: Market, candidates: Candidates, best: float, scale: float) -> None:
        self.market, self.candidates, self.best, self.scale = market, candidates, best, scale
        self.cells: list[AuditedCell] = []
        self.positions: dict[Cell, int] = {}
        self.responses: dict[bytes, tuple[list[float], float]] = {}
        self.measures = np.zeros((0, len(_Errors._fields)))
        self.irrelevant = self.uncovered = 0

    def radius(self, plays: int) -> float:
        return self.scale / math.sqrt(plays) if plays else math.inf

    def worst(self) -> _Errors:
        return _Errors._make(self.measures.max(axis=0).tolist())

    def measure(self, position: int, now: CellStatistics) -> None:
        truth, width = self.cells[position], now.width_estimate or 0.0
        truth.plays = now.plays
        radius, constant = self.radius(now.plays), _proof_constant(truth)
        # The cell was last selected before its last play, when its radius was a little larger.
        ratio = truth.badness / self.radius(now.plays - 1)
        most_plays = 1 + (constant * self.scale / max(truth.badness, _SLACK)) ** 2
        self.measures[position] = _Errors(
            utility_error=abs(truth.utility - (now.mean_utility or 0.0)) / radius,
            width_error=abs(truth.virtual_width - width) / radius,
            badness_ratio=ratio,
            share_of_allowed_badness=ratio / constant,
            share_of_allowed_plays=now.plays / most_plays,
            width_in_radii=width / radius,
        )

    def update_cells(
        self, active: list[CellStatistics], parent: int | None, next_round: int
    ) -> None:
        for statistics in active:
            if statistics.cell not in self.positions:
                self._admit(statistics, parent, next_round)
        self.measures = np.pad(self.measures, ((0, len(self.cells) - len(self.measures)), (0, 0)))
        if parent is not None:
            self.cells[parent].zoomed, self.measures[parent] = next_round - 1, 0
            left_out = set(self.cells[parent].cell.quadrants()) - {each.cell for each in active}
            self.uncovered += any(map(self.candidates.count, left_out))

    def _admit(self, new: CellStatistics, parent: int | None, next_round: int) -> None:
        thresholds, utilities = tabulate(self.market, new.anchors)
        for anchor, *response in zip(new.anchors, thresholds.tolist(), utilities, strict=True):
            self.responses[anchor.tobytes()] = response[0], response[1]
        least = utilities[0] if new.atomic else utility_grid(self.market, new.cell).min()
        width = 0.0 if new.atomic else virtual_width(self.market, new.cell)
        self.irrelevant += not self.candidates.count(new.cell)
        self.positions[new.cell] = len(self.cells)
        self.cells.append(
            AuditedCell(
                new.cell,
                new.atomic,
                parent,
                utility=float(utilities.mean()),
                virtual_width=width,
                badness=float(self.best - least),
                activated=next_round,
            )
        )
