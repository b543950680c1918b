"""An explorer as the page stores it."""

import json
import re

import pytest

from contractlab import display
from tests.display.test_explorers import draw, explore


def test_for_the_page_every_position_is_stored_and_text_stays_text(pages):
    explore()
    html = pages[0]
    stored = json.loads(re.search(r'json">(.*?)</script>', html)[1])
    captions = [caption for _, _, caption in stored["frames"]]
    assert captions == [f"{slope} {word}" for slope in (1, 2, 3) for word in ("a", "</script>")]
    assert f'src="{stored["frames"][2][0]}"' in html
    assert "<i>" not in html
    with pytest.raises(ValueError, match="at most 200"):
        explore(slopes=range(1, 102))


@pytest.mark.parametrize(("buttons", "pressed"), [(True, ["false", "true"]), (False, [])])
def test_the_control_starts_at_its_starting_value(pages, buttons, pressed):
    word = display.Slider("Word", "ab", "b", buttons=buttons)
    display.explore(lambda word: draw(1, word), "A line", word=word)
    assert re.findall(r'aria-pressed="(\w+)"', pages[0]) == pressed
    assert ('max="1" value="1"' in pages[0]) != buttons
    assert ">Word: b<" in pages[0]
