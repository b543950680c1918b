"""You are the requester: post contracts to a hidden market, then see the truth."""

from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import display

from contractlab import _checks as check
from contractlab._checks import Floats, Seed
from contractlab.display.output import show, table_forms, take_figure
from contractlab.display.plots import utility_map
from contractlab.display.site import site_renderer
from contractlab.display.style import COLOURS, panels
from contractlab.display.tour.form import show_form
from contractlab.display.tour.rules import Tour
from contractlab.learners.thompson import ThompsonSampling
from contractlab.learners.ucb1 import UCB1
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.markets import FiniteMarket
from contractlab.model.workers import WorkerType
from contractlab.simulation.experiment import simulate
from contractlab.solve.optimal import optimal_contract
from contractlab.space.candidates import Mesh

_HEADER = ("batch", "base pay", "bonus", "declined", "rough", "clean", "your average gain")
_RIVAL_RUNS = 20


def _hidden_market(rng: np.random.Generator) -> FiniteMarket:
    """Forty types. Taking the page has a cost, and taking care has a further one."""
    taking = rng.uniform(0, rng.uniform(0.05, 0.25), 40)
    caring = rng.uniform(0.08, 0.3) * rng.gamma(6, 1 / 6, 40)
    production = [[0.95, 0.05], [0.2, 0.8]]
    types = [WorkerType([a, a + b], production) for a, b in zip(taking, caring, strict=True)]
    return FiniteMarket((0.3, 1.0), types)


class RequesterGame:
    """A few batches of proofreaders from a market that you cannot see.

    A rough page is worth 0.3 to you and a clean one 1.

    Args:
        seed: Decides the market and the workers. Leave it out for a new game each time.
        batches: How many contracts you may post.
        workers: How many workers see each.
    """

    def __init__(self, seed: Seed = None, batches: int = 6, workers: int = 50) -> None:
        self.batches = check.whole("batches", batches, 1, 100)
        self.workers = check.whole("workers", workers, 1, 1000)
        self._rng = check.generator(seed)
        self._market = _hidden_market(self._rng)
        self._rival_seed = int(self._rng.integers(2**32))
        self._rows: list[list[Any]] = []

    @property
    def finished(self) -> bool:
        """Whether every batch has been posted."""
        return len(self._rows) == self.batches

    def post(self, base: float, bonus: float) -> str:
        """Offer this base pay and bonus to the next batch, and say what came back."""
        if self.finished:
            raise ValueError(f"all {self.batches} batches have been posted; call reveal()")
        base, bonus = check.number("base", base, 0, 1), check.number("bonus", bonus, 0, 1)
        payments = np.array([base, base + bonus])
        counts = np.bincount(self._market.sample(payments, self._rng, self.workers), minlength=3)
        earned = counts[1:] @ (self._market.values - payments) / self.workers
        self._rows.append([len(self._rows) + 1, base, bonus, *counts, earned])
        declined, rough, clean = counts
        return (
            f"{declined} declined, {rough} rough, {clean} clean: you earned {earned:z.2f} a worker"
        )

    def scores(self) -> dict[str, float]:
        """Expected utility a worker: yours, each learner's, and the best whole-cent contract's.

        The learners meet the same market in batches of the same size, on the mesh with step 0.1.
        Theirs are means of 20 runs. This is available once the game is finished.
        """
        if not self.finished:
            raise ValueError(f"{self.batches - len(self._rows)} batches are still to be posted")
        market, rounds = self._market, self.batches * self.workers
        scores = {"you": float(market.utility(self._posted().cumsum(axis=1)).mean())}
        for kind in (AgnosticZooming, UCB1, ThompsonSampling):
            learner = kind(market.values, Mesh(0.1))
            result = simulate(
                learner, market, rounds, _RIVAL_RUNS, self._rival_seed, batch=self.workers
            )
            scores[kind.__name__] = float(result.average_utility.mean())
        return scores | {"best contract": optimal_contract(market, Mesh(0.01)).utility}

    def reveal(self) -> None:
        """Show the true utility of every contract, your path over it, and the scores."""
        show(self._draw_truth())

    def _posted(self) -> Floats:
        return np.array([row[1:3] for row in self._rows])

    def _draw_truth(self) -> str:
        scores = self.scores()
        left, right = panels(2)
        utility_map(left, self._market, limits=(-0.2, scores["best contract"]))
        best = np.diff(optimal_contract(self._market, Mesh(0.01)).payments, prepend=0)
        marks = {"color": "white", "mec": "black", "clip_on": False}
        left.plot(*self._posted().T, "o-", lw=1, ms=6, **marks)
        left.plot(*best, "*", ms=15, **marks)
        left.set_title("Your contracts ○ and the best ☆")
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
        visits = Tour(seed, batches, workers)
        (site.embed_tour if site else show_form)(visits)
        return
    game = RequesterGame(seed, batches, workers)
    if site:
        site.refer_to_notebook()
        return
    base, bonus = (
        widgets.FloatSlider(start, min=0, max=1, step=0.01, description=label)
        for label, start in (("Base pay", 0.1), ("Bonus", 0.1))
    )
    button = widgets.Button(description=f"Post batch 1 of {batches}", button_style="primary")
    button.layout.width = "auto"
    board = widgets.HTML()

    def post(_: Any) -> None:
        if game.finished:  # a click made while the last batch was being drawn
            return
        game.post(base.value, bonus.value)
        board.value = table_forms(_HEADER, game._rows, decimals=2)["text/html"]
        button.disabled = game.finished
        button.description = f"Post batch {len(game._rows) + 1} of {batches}"
        if game.finished:
            button.description = "Rerun to play again"
            alt = escape(game._draw_truth())
            image, width = take_figure(125, "png")
            board.value += f'<img src="data:image/png;base64,{image}" alt="{alt}" width="{width}">'

    button.on_click(post)
    board.add_class("jp-RenderedHTMLCommon")  # Jupyter's own look for tables
    display(widgets.VBox([base, bonus, button, board]))
