"""Sharing work between processes, which needs joblib."""

from collections.abc import Callable, Iterable
from typing import Any

from contractlab._libraries import needed, optional
from contractlab.model.supply import keep_normals_whole


def in_order(function: Callable[..., Any], n_jobs: int, *arguments: Iterable[Any]) -> Iterable[Any]:
    """Like `map`. Each result is given as it arrives, if joblib's backend can do that."""
    if n_jobs == 1 and not optional("joblib"):
        return map(function, *arguments)
    joblib = needed("joblib", f"n_jobs={n_jobs}")
    if n_jobs != 1:
        keep_normals_whole()  # a function that draws markets may hold one, unseen
    try:
        parallel = joblib.Parallel(n_jobs, return_as="generator")
    except ValueError:
        parallel = joblib.Parallel(n_jobs)
    return parallel(map(joblib.delayed(function), *arguments))
