"""Checks of a log of payments and outcomes, all made before any of it is used."""

import warnings
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from contractlab import _checks as check
from contractlab._checks import Floats
from contractlab._precision import widened
from contractlab.model.contracts import as_contracts
from contractlab.space.candidates import MIN_STEP, Candidates

# A file may round to any of these decimal places. Three or fewer may be a payment in its own right.
_LAST_PLACES = 10.0 ** -np.arange(4, 9)[:, None]


def checked_results(
    payments: Any, outcome: Any, candidates: Candidates
) -> list[tuple[Floats, int]]:
    """One result, or one a row."""
    outcomes = candidates.outcomes
    if isinstance(outcome, str) or not np.iterable(outcome):
        results = [_checked(payments, outcome, outcomes)]
    else:
        results = _checked_rows(payments, outcome, outcomes)
    if (top := max((contract.max() for contract, _ in results), default=0)) > outcomes:
        warnings.warn(
            f"payments reach {top:g}, though no value is above 1. If they are in cents, "
            f"divide them as you divided the values",
            stacklevel=3,
        )
    distinct = {contract.tobytes(): contract for contract, _ in results}
    meant = {key: as_meant(contract, candidates) for key, contract in distinct.items()}
    return [(meant[contract.tobytes()], result) for contract, result in results]


def as_meant(contract: Floats, candidates: Candidates) -> Floats:
    """The candidate of which this contract is a rounding, or else the contract as it is."""
    nearest = candidates.nearest(contract)
    places = contract / _LAST_PLACES
    ends_there = np.abs(places - places.round()) < 1e-6
    room = np.where(ends_there, _LAST_PLACES / 2, 0).max(axis=0) + MIN_STEP
    return nearest if (np.abs(contract - nearest) <= room).all() else contract


def _checked_rows(payments: Any, outcome: Any, outcomes: int) -> list[tuple[Floats, int]]:
    contracts, results = _rows("payments", payments), _rows("outcome", outcome)
    if len(contracts) != len(results):
        raise ValueError(
            f"payments and outcome need one row for each result; "
            f"got {len(contracts)} rows and {len(results)}"
        )
    labels = [list(each.index) for each in (payments, outcome) if hasattr(each, "iloc")]
    if len(labels) == 2 and labels[0] != labels[1]:
        raise ValueError("payments and outcome must have the same row labels, in the same order")
    checked = []
    for place, (contract, result) in enumerate(zip(contracts, results, strict=True)):
        try:
            checked.append(_checked(contract, result, outcomes))
        except (TypeError, ValueError) as error:
            name = f"the row labelled {labels[0][place]}" if labels else f"row {place + 1}"
            raise type(error)(f"{name}: {error}. No row was taken") from None
    return checked


def _rows(name: str, table: Any) -> list[Any]:
    if isinstance(table, str) or not np.iterable(table):
        raise TypeError(f"{name} needs one row for each result; got {check.brief(table)}")
    if isinstance(table, Mapping | Set):
        raise TypeError(
            f"{name} must be a list, an array or a column, with one row for each result; "
            f"got the {type(table).__name__} {check.brief(table)}"
        )
    if np.ma.is_masked(table):
        raise ValueError(f"{name} has masked entries; drop them or fill them in")
    if not hasattr(table, "__array__"):
        return list(table)
    rows = np.asarray(widened(table)).tolist()
    return rows if not hasattr(table, "iloc") else _numbers_in(rows)


def _numbers_in(cell: Any) -> Any:
    """One word makes pandas read a whole column as text. The error should name that word's row."""
    if isinstance(cell, list):
        return [_numbers_in(each) for each in cell]
    try:
        return float(cell) if isinstance(cell, str) else cell
    except ValueError:
        return cell


def _checked(payments: Any, outcome: Any, outcomes: int) -> tuple[Floats, int]:
    contract = as_contracts(payments, outcomes)
    if contract.ndim != 1:
        raise ValueError(
            f"payments must be one contract for each outcome; got shape {contract.shape}"
        )
    # A row of a table holds its outcome as a float.
    if not (number := check.number("outcome", outcome, 0, outcomes)).is_integer():
        raise ValueError(f"outcome must be a whole number from 0 to {outcomes}; got {outcome}")
    return contract, int(number)
