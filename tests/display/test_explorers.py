import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import contractlab as cl
from contractlab import display
from contractlab.display import explorers, output


@pytest.fixture
def shown(monkeypatch):
    items = []
    plt.switch_backend("agg")
    monkeypatch.delenv("CONTRACTLAB_STATIC", raising=False)
    for module in (explorers, output):
        monkeypatch.setattr(module, "display", lambda item, **options: items.append(item))
    return items


def draw(slope, word):
    display.panels(ylim=(0, 3)).plot([0, slope / slope * slope])
    return f"{slope} {word}"


def explore(slopes=(1, 2, 3)):
    word = display.Slider("<i>Word</i>", ["a", "</script>"])
    display.explore(draw, 'A "line"', slope=display.Slider("Slope", slopes, start=2), word=word)


def test_in_jupyter_each_change_leaves_exactly_one_new_figure(shown):
    explore()
    slope, _, picture = shown[0].children
    seen = {picture.value}
    for slope.index in (0, 2):
        assert picture.value.count("<img") == 1
        assert f">{slope.index + 1} a<" in picture.value
        seen.add(picture.value)
    assert (len(shown), len(seen), plt.get_fignums()) == (1, 3, [])


def test_an_error_in_a_readers_drawing_is_shown_and_leaves_no_figure(shown):
    explore(slopes=(0, 2))
    slope, _, picture = shown[0].children
    slope.index = 0
    assert "ZeroDivisionError" in picture.value
    assert plt.get_fignums() == []


def test_a_table_rounds_numbers_and_escapes_text(shown):
    display.table(["<b>", "n"], [[-1e-9, 1234], [np.array([0.5, 1]), cl.estimate([1, 1])]], 1)
    assert shown[0]["text/plain"].split() == [
        "<b>",
        "n",
        "0.0",
        "1,234",
        "(0.5,",
        "1.0)",
        "1.0",
        "[1.0,",
        "1.0]",
    ]
    assert '<th scope="col">&lt;b&gt;</th>' in shown[0]["text/html"]


@pytest.mark.parametrize(
    ("values", "options", "buttons"),
    [
        ("abcde", {}, 5),
        ("abcdef", {}, 0),
        ([1, 2], {}, 0),
        ([1, 2], {"buttons": True}, 2),
        ("ab", {"buttons": False}, 0),
    ],
)
def test_a_few_words_are_buttons_and_numbers_are_on_request(shown, values, options, buttons):
    word = display.Slider("Word", values, values[1], **options)
    display.explore(lambda word: draw(1, word), "A line", word=word)
    control, picture = shown[0].children
    assert type(control).__name__ == ("ToggleButtons" if buttons else "SelectionSlider")
    control.index = 0
    assert f">1 {values[0]}<" in picture.value


def test_a_slider_pickled_before_there_were_buttons_still_works(shown):
    slider = display.Slider("Word", "ab")
    del slider.buttons
    display.explore(lambda word: draw(1, word), "A line", word=pickle.loads(pickle.dumps(slider)))
    assert type(shown[0].children[0]).__name__ == "SelectionSlider"


def test_buttons_is_yes_or_no():
    with pytest.raises(TypeError, match="buttons must be True, False or None"):
        display.Slider("Word", "ab", buttons="no")


def test_a_tables_header_cells_have_a_scope_and_none_is_empty(shown):
    display.table(["", "n"], [["first", 1], [" ", 2]])
    headers = re.findall(r"<th\b([^>]*)>(.*?)</th>", shown[0]["text/html"])
    assert headers == [(' scope="col"', "n"), (' scope="row"', "first")]
    assert shown[0]["text/html"].count("<td>") == 4
