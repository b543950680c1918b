"""The tables from which the site's `plays/game.js` runs a tour."""

from typing import Any

import numpy as np

from booktools.rendering.pictures import embed_html
from booktools.rendering.plays import embed
from contractlab.display.hiring import VALUES
from contractlab.display.style import panels
from contractlab.display.tour.markets import CROWDS, Crowd, Group
from contractlab.display.tour.pictures import SCORE_COLOURS, draw_batches, draw_plane
from contractlab.display.tour.rules import START, Tour
from contractlab.display.tour.scores import METHOD, VERDICTS, learner_earnings

TYPES = 40  # equally likely, in every market
#: A type's chances are multiples of 1/20, so a market's are whole numbers of these parts.
PARTS = 20 * TYPES

#: For the printed picture, which must give none of the six away.
PRACTICE = Crowd("A practice market", "", (Group(40, (2, 22), (5, 25), (0.05, 0.8)),))
_PRACTICE_PATH = ((20, 20), (35, 20), (20, 45), (5, 20), (8, 55), (3, 42), (10, 33))


def embed_tour(tour: Tour) -> None:
    """Put a game of this tour's size on the page."""
    tables = {
        "batches": tour.batches,
        "workers": tour.workers,
        "values": [round(100 * value) for value in VALUES],
        "start": START,
        "parts": PARTS,
        "markets": [_tabulate(crowd, tour) for crowd in CROWDS],
        "colours": SCORE_COLOURS,
        "method": METHOD,
        "verdicts": VERDICTS,
    }
    _draw_practice_game(tour.batches, tour.workers)
    embed(
        "game",
        tables,
        "Your contracts, by base pay and bonus, and what the workers hand in. "
        "When the game is over, shading shows what each contract earns on average.",
    )


def refer_to_notebook() -> None:
    """A game in one random market needs Python, so the page only says where to play it."""
    note = "To play, download this chapter's notebook with the link under its title."
    embed_html(f"<p><em>{note}</em></p>", note)


def _tabulate(crowd: Crowd, tour: Tour) -> dict[str, Any]:
    """`rough[base][bonus]` and `clean[base][bonus]` are exact chances, in PARTS."""
    base, bonus = np.indices((101, 101))
    chances = crowd.market.outcome_probabilities(np.stack([base, base + bonus], axis=-1) / 100)
    parts = np.rint(PARTS * chances).astype(int)
    return {
        "name": crowd.name,
        "story": crowd.story,
        "best": crowd.best,
        "rough": [row[: 101 - pay, 1] for pay, row in enumerate(parts)],
        "clean": [row[: 101 - pay, 2] for pay, row in enumerate(parts)],
        "learners": learner_earnings(crowd, tour.batches, tour.workers),
    }


def _draw_practice_game(batches: int, workers: int) -> None:
    practice = Tour(0, batches, workers, (PRACTICE,))
    for number in range(batches):
        practice.hire(*_PRACTICE_PATH[min(number, len(_PRACTICE_PATH) - 1)])
    first, second = panels(2)
    draw_plane(first, practice)
    draw_batches(second, practice)
    first.set_title("A practice game; ☆ is the best contract")
