"""Markets. Each is one function from payments to outcome probabilities (Section 2)."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contractlab import _checks as check
from contractlab._checks import Floats, brief
from contractlab._settings import Configurable, dependent_setting, refuse, setting
from contractlab.model.contracts import (
    ROUNDING,
    as_contracts,
    as_values,
    expectation,
    unwrap,
    upper_tails,
)
from contractlab.model.supply import (
    as_cost_distribution,
    keep_normals_whole,
    may_hold_a_normal,
    share_up_to,
)
from contractlab.model.workers import WorkerType


class Market(Configurable, ABC):
    """The requester's values and the workers' collective response.

    Every method takes one contract or an array of them, and none simulates:
    V, P and U are exact. A setting can be changed later, but not the number of outcomes or types.
    """

    values = dependent_setting(lambda _, new: as_values(new))

    def __init__(self, values: ArrayLike) -> None:
        self.values = values

    def _change(self, name: str, value: Any) -> None:
        if name in ("values", "types") and len(value) != len(getattr(self, name)):
            refuse(self, f"the number of {name}")
        super()._change(name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if may_hold_a_normal(state.get("cost")):
            keep_normals_whole()  # this process may copy the market again

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with values {self.values.tolist()}>"

    @abstractmethod
    def _respond(self, contracts: Floats) -> Floats:
        """Outcome probabilities, null first, for contracts that are already checked."""

    @property
    def outcomes(self) -> int:
        """The number of non-null outcomes, m."""
        return len(self.values)

    def outcome_probabilities(self, payments: ArrayLike) -> Floats:
        """The chances of the outcomes 0..m from a random worker."""
        return self._respond(as_contracts(payments, self.outcomes))

    def tails(self, payments: ArrayLike) -> Floats:
        """The chance of outcome j or better, for j = 1..m."""
        return upper_tails(self.outcome_probabilities(payments)[..., 1:])

    def value(self, payments: ArrayLike) -> Any:
        """V(x), the expected value of the work."""
        return unwrap(expectation(self.outcome_probabilities(payments)[..., 1:], self.values))

    def payment(self, payments: ArrayLike) -> Any:
        """P(x), the expected payment."""
        contracts = as_contracts(payments, self.outcomes)
        return unwrap(expectation(self._respond(contracts)[..., 1:], contracts))

    def utility(self, payments: ArrayLike) -> Any:
        """U(x) = V(x) − P(x), the requester's expected utility."""
        contracts = as_contracts(payments, self.outcomes)
        return unwrap(expectation(self._respond(contracts)[..., 1:], self.values - contracts))

    def sample(self, payments: ArrayLike, rng: np.random.Generator, size: int | None = None) -> Any:
        """The outcome from one random worker; with `size`, from so many, along a new first axis."""
        if not isinstance(rng, np.random.Generator):
            raise TypeError(f"rng must be a generator, np.random.default_rng(0); got {brief(rng)}")
        thresholds = outcome_thresholds(self.outcome_probabilities(payments))
        repeats = () if size is None else (check.whole("size", size, low=0),)
        draws = rng.random((*repeats, *thresholds.shape[:-1], 1))
        return unwrap((draws >= thresholds).sum(axis=-1))


def outcome_thresholds(probabilities: Floats) -> Floats:
    """A uniform draw gives as its outcome the number of these that it reaches."""
    return np.cumsum(probabilities[..., :-1], axis=-1)


def check_market(market: Any, outcomes: int | None = None, of: str = "") -> None:
    """Check that this is a market, and that it has as many outcomes as `of` has."""
    if not isinstance(market, Market):
        raise TypeError(
            f"market must be a Market, such as HighLowMarket or CustomMarket; got {brief(market)}"
        )
    if outcomes is not None and market.outcomes != outcomes:
        raise ValueError(f"the market has {market.outcomes} outcomes but {of} has {outcomes}")


class FiniteMarket(Market):
    """A few worker types, each with its share of the workers.

    Args:
        values: The requester's value for each of the outcomes 1..m, in increasing order.
        types: The worker types. They need not satisfy FOSD; see :meth:`check_fosd`.
        weights: The supply distribution. Equal shares by default.

    >>> worker = WorkerType(costs=[0, 0.1], production=[[0.5, 0, 0.5], [0, 0.5, 0.5]])
    >>> round(FiniteMarket([0.2, 0.6, 1], [worker]).utility([0, 0.2, 0]), 6)
    0.7
    """

    def __init__(
        self, values: ArrayLike, types: Iterable[WorkerType], weights: ArrayLike | None = None
    ) -> None:
        super().__init__(values)
        self.types, self.weights = types, weights

    def _checked_types(self, types: Iterable[WorkerType]) -> tuple[WorkerType, ...]:
        if not isinstance(types, Iterable):
            raise TypeError(f"types must be a list of WorkerType; got {brief(types)}")
        if not (types := tuple(types)):
            raise ValueError("types needs at least one WorkerType; got none")
        for position, worker in enumerate(types):
            if not isinstance(worker, WorkerType):
                raise TypeError(f"types[{position}] must be a WorkerType; got {brief(worker)}")
            check_market(self, worker.outcomes, f"the production of types[{position}]")
        return types

    def _checked_weights(self, weights: ArrayLike | None) -> Floats:
        return check.read_only(check.shares(weights, len(self.types), "types"))

    types = dependent_setting(_checked_types)
    weights = dependent_setting(_checked_weights)

    def __repr__(self) -> str:
        return f"FiniteMarket({self.values.tolist()}, {list(self.types)}, {self.weights.tolist()})"

    def _respond(self, contracts: Floats) -> Floats:
        mixture = np.zeros((*contracts.shape[:-1], self.outcomes + 1))
        for weight, worker in zip(self.weights, self.types, strict=True):
            mixture += weight * worker.outcome_probabilities(contracts)
        return mixture

    def check_fosd(self) -> None:
        """Raise a ValueError that names the first type and pair of efforts to break FOSD."""
        for position, worker in enumerate(self.types):
            try:
                worker.check_fosd()
            except ValueError as error:
                raise ValueError(f"types[{position}]: {error}") from None


class HighLowMarket(Market):
    """The high-low example of Section 5.

    Low effort is free and gives the low outcome. High effort has a cost that
    differs between workers, and gives the high outcome with probability θ.

    Args:
        cost: The cost of high effort: a SciPy distribution, a number, or a list of
            equally likely numbers.
        theta: θ.
        values: The values of the low and the high outcome.
        accepts_zero_surplus: Whether a worker who can gain nothing takes the task.
            In Section 5 she does.

    >>> from scipy import stats
    >>> round(HighLowMarket(stats.uniform(), theta=0.8, values=(0.3, 1)).utility([0, 0.35]), 6)
    0.3784
    """

    cost = setting(as_cost_distribution)
    theta = setting(check.number, 0, 1)
    accepts_zero_surplus = setting(check.flag)

    def __init__(
        self,
        cost: Any,
        theta: float = 0.8,
        values: ArrayLike = (0.3, 1.0),
        *,
        accepts_zero_surplus: bool = True,
    ) -> None:
        super().__init__(values)
        if self.outcomes != 2:
            raise ValueError(f"values needs two entries, low and high; got {brief(values)}")
        self.cost, self.theta, self.accepts_zero_surplus = cost, theta, accepts_zero_surplus

    def high_probability(self, bonus: ArrayLike) -> Any:
        """S(p) of Claim 5.1: the chance of the high outcome when it pays p more than the low."""
        high = check.non_negative_array("bonus", bonus)
        return unwrap(self._respond(np.stack([np.zeros_like(high), high], axis=-1))[..., 2])

    def _respond(self, contracts: Floats) -> Floats:
        base, top = contracts[..., 0], contracts[..., 1]
        declines = (base == 0) & (not self.accepts_zero_surplus)
        slack = ROUNDING * top
        # Where the fallback is to decline, a cost equal to the gain is already too high.
        slack = np.where(declines, -slack - np.finfo(float).tiny, slack)
        works_hard = share_up_to(self.cost, self.theta * (top - base), slack)
        null = np.where(declines, 1 - works_hard, 0.0)
        high = self.theta * works_hard
        return np.stack([null, np.maximum(1 - null - high, 0.0), high], axis=-1)


class PricingMarket(Market):
    """Dynamic task pricing (Section 8): a worker accepts any price that covers her cost.

    Args:
        cost: A SciPy distribution, a number, or a list of equally likely numbers.
        value: The value v of a finished task.

    >>> PricingMarket(cost=[0.25, 0.75], value=1).utility([0.25])
    0.375
    """

    cost = setting(as_cost_distribution)

    def __init__(self, cost: Any, value: float = 1.0) -> None:
        super().__init__([check.number("value", value)])
        self.cost = cost

    def __setattr__(self, name: str, new: Any) -> None:
        if name == "value" and not callable(new):
            refuse(self, name, "it is the method V(x). Set values = [v]")
        super().__setattr__(name, new)

    def _respond(self, contracts: Floats) -> Floats:
        accepts = share_up_to(self.cost, contracts[..., 0], ROUNDING * contracts[..., 0])
        return np.stack([1 - accepts, accepts], axis=-1)


class CustomMarket(Market):
    """Your own market, rational or not, from one function.

    Args:
        values: The requester's value for each of the outcomes 1..m.
        response: Takes a contract and returns the m + 1 outcome probabilities, null first.
            It must give the same answer each time.
        vectorized: Set this if `response` takes an array with one contract a row and
            returns one row for each. That is much faster.

    >>> CustomMarket([1.0], lambda x: [1 - x[0] / 2, x[0] / 2]).utility([0.5])
    0.125
    """

    response = setting(check.function, "payments")
    vectorized = setting(check.flag)

    def __init__(
        self, values: ArrayLike, response: Callable[[Floats], Any], *, vectorized: bool = False
    ) -> None:
        super().__init__(values)
        self.response, self.vectorized = response, vectorized

    def _respond(self, contracts: Floats) -> Floats:
        rows = contracts.reshape(-1, self.outcomes).copy()
        shape = (*contracts.shape[:-1], self.outcomes + 1)
        if not len(rows):
            return np.empty(shape)
        answers = self.response(rows) if self.vectorized else [self.response(row) for row in rows]
        name = "the result of response"
        table = check.finite_array(name, answers)
        if table.shape != (len(rows), self.outcomes + 1):
            raise ValueError(
                f"{name} needs {self.outcomes + 1} probabilities a contract, the null outcome "
                f"first; got shape {table.shape} for {len(rows)} contract(s)"
            )
        # 1 − a − b may round to just below zero.
        table[(table < 0) & (table > -check.SUM_TOLERANCE)] = 0
        return check.distributions(name, table, ndim=2).reshape(shape)
