"""The notebook forms of the contract and the cell to drag."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import contractlab as cl
from contractlab import display
from contractlab.display import explorers

KEEN = cl.WorkerType([0.02, 0.20], [[0.8, 0.2], [0.2, 0.8]])
SLOW = cl.WorkerType([0.103, 0.30], [[1.0, 0.0], [0.6, 0.4]])
MARKET = cl.FiniteMarket([0.3, 1.0], [KEEN, SLOW])
PRICES = cl.FiniteMarket([1.0], [cl.WorkerType([0.1, 0.2], [[1], [1]])])


@pytest.fixture
def shown(monkeypatch):
    items = []
    plt.switch_backend("agg")
    monkeypatch.delenv("CONTRACTLAB_STATIC", raising=False)
    monkeypatch.setattr(explorers, "display", lambda item, **options: items.append(item))
    yield items
    assert plt.get_fignums() == []


def drag_a_contract(market=MARKET, alt="A map", names=("keen", "slow"), **options):
    display.drag_a_contract(market, alt, names=names, **options)


def drag_a_cell(markets=None, alt="A map", **options):
    display.drag_a_cell({"two types": MARKET} if markets is None else markets, alt, **options)


def image(picture):
    (source,) = re.findall(r'<img src="(.*?)"', picture.value)
    return source


def test_in_a_notebook_a_slider_takes_the_contract_to_the_edge_of_a_cliff(shown):
    drag_a_contract(names=["keen", r"<b>$\slow$"], start=(0.2, 0.1))
    base, _, picture = shown[0].children
    before = image(picture)
    assert "One cent" not in picture.value
    base.value = "0.11"
    fall = MARKET.utility([0.11, 0.21]) - MARKET.utility([0.10, 0.20])
    assert rf"the &lt;b&gt;$\slow$ worker declines: you lose {fall:.3f}." in picture.value
    assert "keen {1:.3f} or {2:.3f}".format(*KEEN.payoffs([0.11, 0.21])) in picture.value
    assert image(picture) != before


def test_in_a_notebook_the_cell_follows_its_controls_and_stays_in_the_space(shown, uniform):
    drag_a_cell({"smooth": uniform, "two types": MARKET}, start=cl.Cell([0, 0.2], [0.3, 0.5]))
    base, _, _, market, picture = shown[0].children
    before = image(picture)
    base.value = "0.9"
    assert image(picture) != before
    market.value = "two types"
    cell = cl.Cell([0.7, 0.2], [1, 0.5])
    assert "base pay 1.00 and bonus 0.50, so its payments are (1.00, 1.50)" in picture.value
    assert f": width {cl.width(MARKET, cell, 301):.3f}." in picture.value
    assert f": virtual width {cl.virtual_width(MARKET, cell):.3f}." in picture.value


def test_one_market_needs_no_buttons(shown):
    drag_a_cell()
    *sliders, picture = shown[0].children
    assert [slider.value for slider in sliders] == ["0", "0", "0.5"]
    assert (
        f"virtual width {cl.virtual_width(MARKET, cl.Cell([0, 0], [0.5, 0.5])):.3f}"
        in picture.value
    )


@pytest.mark.parametrize(
    ("play", "arguments", "message"),
    [
        (drag_a_contract, {"market": cl.HighLowMarket(0.3)}, "market must be a FiniteMarket"),
        (drag_a_contract, {"market": PRICES}, "market has 1 outcomes"),
        (drag_a_contract, {"market": cl.FiniteMarket([0, 1], [KEEN] * 6)}, "at most 5 types"),
        (
            drag_a_contract,
            {"market": cl.FiniteMarket([0, 1], [KEEN, cl.WorkerType([0], [[1, 0]])])},
            r"types\[1\] needs two efforts",
        ),
        (drag_a_contract, {"alt": " "}, "alt must be"),
        (drag_a_contract, {"names": "ab"}, "names must be a list of words"),
        (drag_a_contract, {"names": [1, 2]}, "names must be a list of words"),
        (drag_a_contract, {"names": ["keen"]}, "names needs one entry for each of the 2"),
        (drag_a_contract, {"start": 0.1}, "start needs two numbers"),
        (drag_a_contract, {"start": (0.105, 0)}, "start must be in whole cents"),
        (drag_a_contract, {"start": (np.nan, 0)}, "start must be finite"),
        (drag_a_contract, {"start": (0, 0.6), "up_to": (1, 0.5)}, "start must not exceed up_to"),
        (drag_a_contract, {"up_to": (0, 1)}, "up_to must be between 0.01 and 1"),
        (drag_a_contract, {"up_to": (35, 70)}, "up_to must be between 0.01 and 1"),
        (drag_a_cell, {"markets": MARKET}, "markets must be a dict"),
        (drag_a_cell, {"markets": {}}, "markets needs 1 to 3"),
        (drag_a_cell, {"markets": dict.fromkeys("abcd", MARKET)}, "markets needs 1 to 3"),
        (drag_a_cell, {"markets": {"a": PRICES}}, r"markets\['a'\]: the market has 1 outcomes"),
        (drag_a_cell, {"markets": {"a": 0.3}}, r"markets\['a'\]: market must be a Market"),
        (drag_a_cell, {"alt": None}, "alt must be"),
        (drag_a_cell, {"start": (0, 0.5)}, "start must be a Cell"),
        (drag_a_cell, {"start": cl.Cell([0], [1])}, "start needs two numbers"),
        (drag_a_cell, {"start": cl.Cell([0, 0], [0.5, 0.25])}, "start must be a square"),
        (drag_a_cell, {"start": cl.Cell([0, 0], [0, 0])}, "start must be a square"),
        (drag_a_cell, {"start": cl.Cell([0, 0], [0.125, 0.125])}, "start must be in whole cents"),
        (drag_a_cell, {"start": cl.Cell([0, 0], [2, 2])}, "start must be between 0 and 1"),
    ],
)
def test_bad_input_is_refused_by_name(shown, play, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        play(**arguments)
    assert shown == []
