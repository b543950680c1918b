"""The costs of `kinked_high_low`. They are apart because importing them imports SciPy."""

from typing import Any

import numpy as np

from contractlab._libraries import needed

_Continuous: Any = needed("scipy.stats", "kinked_high_low").rv_continuous


class RoundedKink(_Continuous):
    """The density of `kinked_pricing`, with half a sine wave in place of its drop."""

    def _pdf(self, x: Any, kink: Any, dense: Any, sparse: Any, reach: Any) -> Any:
        inside = np.clip((x - kink) / reach, -1, 1)
        return sparse + (dense - sparse) * (1 - np.sin(np.pi * inside / 2)) / 2

    def _cdf(self, x: Any, kink: Any, dense: Any, sparse: Any, reach: Any) -> Any:
        inside = np.clip((x - kink) / reach, -1, 1)
        wave = reach * ((inside + 1) / 2 + np.cos(np.pi * inside / 2) / np.pi)
        return sparse * x + (dense - sparse) * (np.minimum(x, kink - reach) + wave)
