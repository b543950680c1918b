"""You are the requester: post contracts to a hidden market, then see the truth."""

from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from contractlab import _checks as check
from contractlab._checks import Seed
from contractlab.display.board import board_and_button, draw_path, update_button
from contractlab.display.hiring import VALUES, WHOLE_CENTS, Batch, Hiring, rivals_utility
from contractlab.display.output import show, table_forms, take_image
from contractlab.display.plots import utility_map
from contractlab.display.site import site_renderer
from contractlab.display.style import COLOURS, panels
from contractlab.display.tour.form import show_form
from contractlab.display.tour.rules import Tour
from contractlab.learners.thompson import ThompsonSampling
from contractlab.learners.ucb1 import UCB1
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.contracts import increments
from contractlab.model.markets import FiniteMarket
from contractlab.model.workers import WorkerType
from contractlab.solve.optimal import optimal_contract

_HEADER = ("batch", "base pay", "bonus", "declined", "rough", "clean", "your average gain")
_RIVAL_RUNS = 20


def _hidden_market(rng: np.random.Generator) -> FiniteMarket:
    """Forty types. Taking the page has a cost, and taking care has a further one."""
    taking = rng.uniform(0, rng.uniform(0.05, 0.25), 40)
    caring = rng.uniform(0.08, 0.3) * rng.gamma(6, 1 / 6, 40)
    production = [[0.95, 0.05], [0.2, 0.8]]
    types = [WorkerType([a, a + b], production) for a, b in zip(taking, caring, strict=True)]
    return FiniteMarket(VALUES, types)


class RequesterGame(Hiring):
    """A few batches of proofreaders from a market that you cannot see.

    A rough page is worth 0.3 to you and a clean one 1.

    Args:
        seed: Decides the market and the workers. Leave it out for a new game each time.
        batches: How many contracts you may post.
        workers: How many workers see each.
    """

    def __init__(self, seed: Seed = None, batches: int = 6, workers: int = 50) -> None:
        super().__init__(seed, batches, workers)
        self.hidden_market = _hidden_market(self.rng)
        self._rival_seed = int(self.rng.integers(2**32))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_rows" in state:  # an earlier release's pickle, with other names and earnings a worker
            self.rng, self.hidden_market, rows = map(vars(self).pop, ("_rng", "_market", "_rows"))
            self.posted = [Batch._make([*row[1:-1], row[-1] * self.workers]) for row in rows]

    @property
    def finished(self) -> bool:
        """Whether every batch has been posted."""
        return not self.left

    def post(self, base: float, bonus: float) -> str:
        """Offer this base pay and bonus to the next batch, and say what came back."""
        if self.finished:
            raise ValueError(f"all {self.batches} batches have been posted; call reveal()")
        batch = self.hire(check.number("base", base, 0, 1), check.number("bonus", bonus, 0, 1))
        return (
            f"{batch.declined} declined, {batch.rough} rough, {batch.clean} clean: "
            f"you earned {batch.earned / self.workers:z.2f} a worker"
        )

    def scores(self) -> dict[str, float]:
        """Expected utility a worker: yours, each learner's, and the best whole-cent contract's.

        The learners meet the same market in batches of the same size, on the mesh with step 0.1.
        Theirs are means of 20 runs. This is available once the game is finished.
        """
        if not self.finished:
            raise ValueError(f"{self.left} batches are still to be posted")
        market, scores = self.hidden_market, {"you": self.players_utility()}
        for kind in (AgnosticZooming, UCB1, ThompsonSampling):
            scores[kind.__name__] = rivals_utility(
                kind, market, self.batches, self.workers, _RIVAL_RUNS, self._rival_seed
            )
        return scores | {"best contract": optimal_contract(market, WHOLE_CENTS).utility}

    def reveal(self) -> None:
        """Show the true utility of every contract, your path over it, and the scores."""
        show(self._draw_truth())

    def _draw_truth(self) -> str:
        scores = self.scores()
        left, right = panels(2)
        utility_map(left, self.hidden_market, limits=(-0.2, scores["best contract"]))
        best = optimal_contract(self.hidden_market, WHOLE_CENTS)
        draw_path(left, self, increments(best.payments))
        colours = [COLOURS.get(name, COLOURS["grey"]) for name in scores]
        bars = right.barh(list(scores), list(scores.values()), color=[COLOURS["red"], *colours[1:]])
        right.bar_label(bars, fmt="{:z.2f}", padding=2)
        right.set(xlabel="utility a worker", xmargin=0.3)
        right.invert_yaxis()
        told = ", ".join(f"{name} {score:z.2f}" for name, score in scores.items())
        return f"The hidden market's utility, with your contracts on it. Utility a worker: {told}."


def be_the_requester(
    seed: Seed = None, batches: int = 6, workers: int = 50, *, tour: bool = False
) -> None:
    """Post contracts to a hidden market with sliders and a button, in a running notebook.

    Args:
        seed: Decides the markets and the workers. Leave it out for a new game each time.
        batches: How many contracts you may post, at most 100.
        workers: How many workers see each, at most 1,000.
        tour: Play the book's six markets in a random order, in whole cents and against four
            learners, and not one :class:`RequesterGame`. It is made for 20 batches of 100.
            The tour also runs on the book's site, where the page rolls its own dice.
    """
    site = site_renderer()
    if check.flag("tour", tour):
        (site.embed_tour if site else show_form)(Tour(seed, batches, workers))
        return
    game = RequesterGame(seed, batches, workers)
    if site:
        site.refer_to_notebook()
    else:
        _show_single_game(game)


def _show_single_game(game: RequesterGame) -> None:
    base, bonus = (
        widgets.FloatSlider(0.1, min=0, max=1, step=0.01, description=label)
        for label in ("Base pay", "Bonus")
    )
    board, button = board_and_button()

    def post(_: Any) -> None:
        if game.finished:  # a click made while the last batch was being drawn
            return
        game.post(base.value, bonus.value)
        rows = [
            [number, *batch._replace(earned=batch.earned / game.workers)]
            for number, batch in enumerate(game.posted, 1)
        ]
        board.value = table_forms(_HEADER, rows, decimals=2)["text/html"]
        update_button(button, game)
        if game.finished:
            button.description = "Rerun to play again"
            board.value += take_image(game._draw_truth(), "png")

    button.on_click(post)
    update_button(button, game)
    display(widgets.VBox([base, bonus, button, board]))
