"""The tables that the page is given for each play."""

import base64
import json
import re
import zlib
from collections import Counter

import numpy as np
import pytest

import contractlab as cl
from contractlab import display
from contractlab.display.tour.markets import CROWDS
from tests.display.test_dragging import MARKET


def text_of_tables(html):
    return re.search(r'<script type="application/json">(.*?)</script>', html)[1]


def stored(html):
    return json.loads(text_of_tables(html))


def test_the_page_is_told_of_a_cliff_exactly_where_one_cent_changes_an_effort(pages):
    display.drag_a_contract(MARKET, "A map", names=["keen", "slow"], up_to=(0.12, 0.31))
    efforts = {
        (b, p): [worker.best_response([b / 100, (b + p) / 100]) for worker in MARKET.types]
        for b, p in np.ndindex(13, 32)
    }
    cliffs = stored(pages[0])["cliffs"]
    for (b, p), here in efforts.items():
        around = [(b - 1, p), (b + 1, p), (b, p - 1), (b, p + 1)]
        assert bool(cliffs[b][p]) == any(efforts.get(there, here) != here for there in around)


def test_the_page_is_given_the_widths_of_a_market_with_slanting_cliffs(pages):
    display.drag_a_cell({"two types": MARKET}, "A map")
    tables = stored(pages[0])
    packed = base64.b64decode(tables["markets"][0]["cells"])
    entries = np.frombuffer(zlib.decompress(packed), "<i4").cumsum() / 1000
    by_side = np.split(entries, np.cumsum(6 * np.arange(100, 1, -1) ** 2))
    rng = np.random.default_rng(0)
    for side in [1, 2, 100, *rng.integers(3, 40, 20)]:
        low = rng.integers(0, [min(15, 101 - side), 101 - side])
        cell = cl.Cell(low / 100, (low + side) / 100)
        found = by_side[side - 1].reshape(6, 101 - side, 101 - side)[:, low[1], low[0]]
        measures = dict(zip(tables["measures"], found, strict=True))
        exact = [cl.width(MARKET, cell, 10 * side + 1), cl.virtual_width(MARKET, cell)]
        assert [measures["width"], measures["virtual"]] == pytest.approx(exact, abs=0.000501)


def test_a_run_has_a_still_and_small_tables(pages, uniform):
    learner = cl.AgnosticZooming(uniform.values, cl.Mesh(0.01), "published", horizon=300, seed=0)
    display.step_through(learner, uniform, 500, alt="<b>A run</b>")
    assert 'alt="&lt;b&gt;A run&lt;/b&gt;"' in pages[0]
    assert len(stored(pages[0])["rounds"]["index"]) == 500
    assert len(text_of_tables(pages[0])) < 500 * 120


def test_a_single_game_sends_the_reader_to_the_notebook(pages):
    display.be_the_requester()
    assert "download this chapter's notebook" in pages[0]


def test_the_tours_tables_are_exact_and_small_and_rank_the_learners_as_the_chapter_says(pages):
    display.be_the_requester(batches=20, workers=100, tour=True)
    assert len(text_of_tables(pages[0])) < 500_000
    payments = np.cumsum([(b, p) for b in range(101) for p in range(101 - b)], axis=1) / 100
    tables = stored(pages[0])
    for crowd, table in zip(CROWDS, tables["markets"], strict=True):
        parts = np.transpose([np.concatenate(table[page]) for page in ("rough", "clean")])
        exact = crowd.market.outcome_probabilities(payments)[:, 1:]
        np.testing.assert_allclose(parts / tables["parts"], exact, atol=1e-12)
    totals = sum((Counter(table["learners"]) for table in tables["markets"]), Counter())
    ranking = [name for name, _ in totals.most_common()]
    assert (ranking[0], ranking[-1]) == ("MonotoneZooming", "AgnosticZooming")
