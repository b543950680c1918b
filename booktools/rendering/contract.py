"""The tables from which the site's `plays/contract.js` lets a reader drag a contract."""

from typing import Any

from booktools.rendering.plays import embed, thousandths
from contractlab.display.cents import CENTS
from contractlab.display.drag_contract import EFFORTS, Landscape


def embed_contract(landscape: Landscape, start: tuple[int, int], alt: str) -> None:
    """`start` is the first contract's base pay and bonus, in cents."""
    landscape.draw(start[0] / CENTS, start[1] / CENTS)
    embed("contract", _tables(landscape) | {"start": start}, alt)


def _tables(landscape: Landscape) -> dict[str, Any]:
    bases, bonuses = map(range, landscape.utility.shape)
    return {
        "names": landscape.names,
        "shares": [f"{share:.0%}" for share in landscape.shares],
        "efforts": EFFORTS,
        "V": thousandths(landscape.value),
        "P": thousandths(landscape.payment),
        "U": thousandths(landscape.utility),
        "choices": landscape.choices,
        "payoffs": thousandths(landscape.payoffs),
        "edges": landscape.edges(),
        "cliffs": [[landscape.cliff(base, bonus) for bonus in bonuses] for base in bases],
    }
