"""The steps of the chapter's proof that the audit does not check by itself."""

import numpy as np
from scipy import stats

import contractlab as cl
from contractlab import theory


def test_every_bill_goes_to_a_cell_that_counts():
    market = cl.HighLowMarket(stats.uniform(), theta=0.8, values=(0.3, 1.0))
    mesh, slack = cl.Mesh(1 / 8), 1 / (40 * np.sqrt(2))
    run = theory.audit(market, mesh, horizon=10_000, seed=0, c_rad=1)
    assert run.first_failures == {}
    assert max(c.badness for c in run.cells) > 1
    for c in run.cells[1:]:
        assert c.badness <= run.cells[c.parent].badness + 1e-9
    for eps in 2.0 ** np.arange(2, -6, -1):
        group = [c for c in run.cells if eps / 2 < c.badness <= eps]
        payers = {(c if c.zoomed else run.cells[c.parent]).cell for c in group}
        assert payers <= set(theory.wide_cells(market, mesh, slack * eps, eps))
