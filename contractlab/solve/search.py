"""A coarse-to-fine search for the highest point of a lattice that is too large to list."""

from collections.abc import Callable

import numpy as np

from contractlab._checks import Floats, Ints

_FIRST_GRID = 20_000
_POINTS_A_PASS = 3_000
_PASSES_A_LEVEL = 4
MAX_DIMENSIONS = 8


class TooManyContracts(ValueError):
    """The optimum is out of reach."""


def highest_point(
    height: Callable[[Ints], Floats], last: int, dimensions: int, hint: Ints | None = None
) -> Ints:
    """Search {0..last}^dimensions: scan a grid, then halve its spacing around the best points.

    It needs no smoothness, so it finds the jumps on which optimal contracts sit,
    but it can miss a peak much narrower than the first grid.
    """
    if dimensions > MAX_DIMENSIONS:
        raise TooManyContracts(
            f"these contracts are too many to try, and a search among them handles at most "
            f"{MAX_DIMENSIONS} outcomes; got {dimensions}. Use a ContractList, a Mesh of at most "
            f"a million contracts, 'linear', or for a FiniteMarket with few types 'monotone'"
        )
    spacing = -(-last // int(_FIRST_GRID ** (1 / dimensions) - 1)) or 1
    points = _grid(np.arange(0, last + spacing, spacing), dimensions)
    if hint is not None:
        points = np.vstack([points, hint])
    moves = _grid(np.arange(-1, 2), dimensions)
    keep = max(_POINTS_A_PASS // len(moves), 4)

    def leaders(points: Ints) -> Ints:
        points = np.clip(points, 0, last)
        points = points[np.lexsort(points.T)]
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        return points[np.argsort(-height(points), kind="stable")[:keep]]

    points = leaders(points)
    while True:
        spacing = (spacing + 1) // 2
        # Further passes follow a ridge that runs across the axes.
        for _ in range(_PASSES_A_LEVEL):
            before = points[0]
            points = leaders((points[:, None] + spacing * moves).reshape(-1, dimensions))
            if dimensions == 1 or (points[0] == before).all():
                break
        if spacing == 1:
            return points[0]


def _grid(axis: Ints, dimensions: int) -> Ints:
    return np.stack(np.meshgrid(*[axis] * dimensions), axis=-1).reshape(-1, dimensions)
