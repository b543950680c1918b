"""Print an explorer at the settings that show its point.

A comment before it chooses them: `<!-- stills: 0.02; uniform | 0.2; uniform -->` asks for two
stills, and gives a value for each slider. Without one, the explorer is printed as it opens.
"""

import json
from html import escape
from itertools import product
from string import ascii_lowercase

from bs4 import Comment, Tag

from booktools.pdf import CannotPrint
from booktools.pdf.leaves import Leaf, parse

_REQUEST = "stills:"
# A phone's form of a figure with one panel is about square, and two of those fit side by side.
_TALLEST_TO_PAIR = 1.1


def choose_stills(leaf: Leaf) -> None:
    for comment in leaf.article.find_all(string=lambda text: isinstance(text, Comment)):
        if not (request := comment.strip()).startswith(_REQUEST):
            continue
        if not (explorer := comment.find_next("div", class_="explorer")):
            raise CannotPrint(f"In {leaf.address}, no explorer follows <!-- {request} -->.")
        stills = request.removeprefix(_REQUEST).split("|")
        settings = [tuple(value.strip() for value in still.split(";")) for still in stills]
        explorer.replace_with(_stills(explorer, settings, leaf.address))


def _stills(explorer: Tag, settings: list[tuple[str, ...]], address: str) -> Tag:
    stored = json.loads(explorer.select("script")[0].get_text())
    frames = dict(zip(product(*stored["readouts"]), stored["frames"], strict=True))
    image, phone = explorer.select("img")[0], explorer.select("source")[0]
    shape = int(str(phone["height"])) / int(str(phone["width"]))
    paired = len(settings) > 1 and shape <= _TALLEST_TO_PAIR
    stills = []
    for letter, values in zip(ascii_lowercase, settings, strict=False):
        if values not in frames:
            raise CannotPrint(
                f'In {address}, an explorer has no still "{"; ".join(values)}". '
                f"Give one value from each of these lists: {stored['readouts']}."
            )
        wide, narrow, sentence = frames[values]
        named = "; ".join(map(": ".join, zip(stored["labels"], values, strict=True)))
        stills.append(
            f'<div class="still"><p><b>({letter}) {escape(named[0].upper() + named[1:])}</b></p>'
            f'<img src="{narrow if paired else wide}" alt="{escape(named)}" '
            f'width="{(phone if paired else image)["width"]}"><p>{escape(sentence)}</p></div>'
        )
    return parse(f'<div class="stills{" paired" * paired}">{"".join(stills)}</div>')
