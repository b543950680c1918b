"""Step through a run of AgnosticZooming: on the page, and with ipywidgets."""

import math

import ipywidgets as widgets
import numpy as np
from IPython.display import display
from matplotlib.axes import Axes

from contractlab._checks import Seed
from contractlab.display.output import check_alt, take_image
from contractlab.display.plots import draw_cells, utility_map
from contractlab.display.recording import RecordedRun, Standing
from contractlab.display.site import site_renderer
from contractlab.display.style import COLOURS, panels
from contractlab.learners.zooming import AgnosticZooming
from contractlab.model.contracts import increments
from contractlab.model.markets import Market

RIVALS = 5
TIE_DECIMALS = 9  # numbers that agree so far differ only by rounding error
_ALT = (
    "A run of AgnosticZooming. The map shows the active cells over the true utility. The bars "
    "show the highest indices as U + W + radius, and the top one's cell is played next."
)


def step_through(
    learner: AgnosticZooming, market: Market, rounds: int = 5000, *, seed: Seed = 0, alt: str = _ALT
) -> None:
    """Record a run, then step through it and guess which cell is played next.

    Each round shows the contract posted, its outcome, the test for a split, and the highest
    indices after it, as U + W + radius. "Radius" stands for the index's whole confidence term,
    which is five radii for a composite cell under the ``"theory"`` rules.

    Args:
        learner: An :class:`~contractlab.AgnosticZooming` that has not played yet, with any
            rules. A copy is played, so its own seed decides the choice between anchors.
        market: A market with two outcomes, which are called a rough page and a clean one.
        rounds: The length of the run, from 2 to 10,000.
        seed: A seed or generator for the workers.
        alt: A description for readers who cannot see the figure.
    """
    check_alt(alt)
    run = RecordedRun(learner, market, rounds, seed)
    if site := site_renderer():
        site.embed_run(run, alt)
    else:
        display(_Stepper(run, alt).form)


def rivals_after(run: RecordedRun, t: int) -> dict[int, Standing]:
    return dict(list(run.active(t).items())[:RIVALS])


def _told_apart(*pair: float) -> list[str]:
    """Two numbers, with enough decimals to differ, unless they tie."""
    a, b = (round(number, TIE_DECIMALS) for number in pair)
    decimals = next((d for d in range(3, TIE_DECIMALS + 1) if round(a, d) != round(b, d)), 3)
    return [f"{number:z.{decimals}f}".replace("inf", "∞") for number in (a, b)]


def draw_round(run: RecordedRun, t: int) -> None:
    now, active, rivals = run.rounds[t - 1], run.active(t), rivals_after(run, t)
    space, bars = panels(2, height=3.9)
    utility_map(space, run.market, colourbar=False)
    draw_cells(space, [run.cells[k] for k in active], edgecolor="black", linewidth=0.5)
    draw_cells(space, [run.cells[k] for k in rivals], linewidth=1.5)
    chosen, red = run.cells[now.cell], COLOURS["red"]
    draw_cells(space, [chosen], edgecolor=red, linewidth=2.5, clip_on=False, zorder=4)
    posted = increments(chosen.anchors[now.anchor])
    space.plot(*posted, "o", color=red, mec="white", ms=8, clip_on=False, zorder=5)
    centres = {k: (run.cells[k].cell.low + run.cells[k].cell.high) / 2 for k in rivals}
    small = [k for k in rivals if run.cells[k].cell.side < 0.1]
    pill = {"boxstyle": "round", "fc": "white", "lw": 0}
    for place, k in enumerate(sorted(rivals, key=lambda k: centres[k][1])):
        at = (0.62, 0.2 + 0.15 * place) if k in small else centres[k]
        space.plot(*np.transpose([centres[k], at]), color="white", lw=0.7)
        space.text(*at, k + 1, ha="center", va="center", fontsize=10, bbox=pill)
    space.set_title(f"Round {t:,} played cell {now.cell + 1}")
    bars.set_title(f"The highest indices after round {t:,}")
    _draw_bars(bars, rivals)


def _draw_bars(ax: Axes, rivals: dict[int, Standing]) -> None:
    # Each term starts where the last ended, and is thinner, so that a negative one hides nothing.
    terms = [("U", "blue", 0.6), ("W", "orange", 0.36), ("radius", "green", 0.14)]
    for row, standing in enumerate(rivals.values()):
        if math.isinf(standing.index):
            ax.text(0.02, row, "untried", va="center", transform=ax.get_yaxis_transform())
            continue
        lengths = np.array([standing.mean, standing.width or 0, standing.radius])
        starts = lengths.cumsum() - lengths
        for (_, colour, thickness), start, length in zip(terms, starts, lengths, strict=True):
            hatch = "////" if length < 0 else None
            ax.barh(row, length, thickness, start, color=COLOURS[colour], hatch=hatch, ec="white")
        ax.plot(standing.index, row, "|", color="black", ms=16, mew=2)
    keys = [ax.plot([], [], lw=6, color=COLOURS[colour])[0] for _, colour, _ in terms]
    ax.legend(keys, [name for name, *_ in terms], loc="upper center", ncols=3, handlelength=0.8)
    ax.axvline(0, color=COLOURS["grey"], lw=0.8)
    labels = [f"cell {k + 1}\n{each.index:z.3f}".replace("inf", "∞") for k, each in rivals.items()]
    ax.set_yticks(range(len(rivals)), labels)
    ax.set(ylim=(RIVALS - 0.5, -1.2), xlabel="index (hatched terms are negative)")


def _story(run: RecordedRun, t: int) -> list[str]:
    now = run.rounds[t - 1]
    anchors, after = run.cells[now.cell].anchors, now.after
    which = "only" if len(anchors) == 1 else ["lower", "upper"][now.anchor]
    base, bonus = increments(anchors[now.anchor])
    result = ["She declines", "The page is rough", "The page is clean"][now.outcome]
    if len(anchors) == 1:
        test = "An atomic cell has no W, and is never split."
    elif after.width is None:
        test = "There is no W until both anchors have been posted, so no split."
    else:
        width, threshold = _told_apart(after.width, now.threshold)
        born = ", ".join(f"cell {k + 1}" for k in run.children(t))
        test = f"W = {width} is {'' if born else 'not '}above the threshold {threshold}"
        if born and width == threshold:
            test = f"W = {width} equals the threshold, but rounding error puts it just above"
        test += f": split into {born}." if born else ": no split."
    return [
        f"Round {t:,}. Cell {now.cell + 1} had the highest index. Its {which} anchor is posted: "
        f"base pay {base:.2f}, bonus {bonus:.2f}. {result}: you pay {now.paid:.2f} and gain "
        f"{now.gain:z.2f}. Regret so far is {now.regret:z,.1f}.",
        f"Now n = {after.plays:,}, U = {after.mean:z.3f} and the radius is {after.radius:.3f}. "
        + test,
    ]


def _judge(run: RecordedRun, t: int, guess: int) -> tuple[bool, str]:
    """Whether this cell had the highest index in round t, and why."""
    standings, chosen = run.active(t - 1), run.rounds[t - 1].cell
    low, high = _told_apart(standings[guess].index, standings[chosen].index)
    if guess == chosen:
        return True, f"Right: no index is above its {high}."
    if low == high:
        return True, f"Right: cell {guess + 1} ties with cell {chosen + 1} at {high}."
    return False, f"No: cell {guess + 1} has index {low}, and cell {chosen + 1} has {high}."


class _Stepper:
    """The form for a notebook."""

    def __init__(self, run: RecordedRun, alt: str) -> None:
        self.run, self.alt, last = run, alt, len(run.rounds)
        self.marks: dict[int, bool] = {}
        self.round = widgets.IntSlider(1, 1, last, description="Round", continuous_update=False)
        self.guess = widgets.Dropdown(description="Next cell", layout={"width": "auto"})
        self.verdict, self.picture = widgets.HTML(), widgets.HTML()
        buttons = []
        for name, action in [
            ("Back", lambda: self.go_to(self.round.value - 1)),
            ("Next round", self.next_round),
            ("Next split", self.next_split),
        ]:
            buttons.append(widgets.Button(description=name))
            buttons[-1].on_click(lambda _, action=action: action())
        play = widgets.Play(max=last, interval=1000)
        play.observe(lambda _: self.go_to(self.round.value * 6 // 5 + 1), "value")
        self.round.observe(lambda _: self.redraw(), "value")
        controls = [widgets.HBox([*buttons, play]), self.round, self.guess, self.verdict]
        self.form = widgets.VBox([*controls, self.picture])
        self.redraw()

    def go_to(self, t: int) -> None:
        self.round.value = t  # the slider keeps it within the run

    def next_round(self) -> None:
        guess, t = self.guess.value, self.round.value + 1
        self.go_to(t)
        if guess is not None:
            right, why = _judge(self.run, t, guess)
            self.marks.setdefault(t, right)
            self.verdict.value = f"{why} {sum(self.marks.values())} of {len(self.marks)} right."

    def next_split(self) -> None:
        later = (life.born for life in self.run.cells if life.born > self.round.value)
        self.go_to(next(later, self.round.value))

    def redraw(self) -> None:
        run, t = self.run, self.round.value
        choices: list[tuple[str, int | None]] = [("Which cell is played next?", None)]
        for k in sorted(run.active(t)) if t < len(run.rounds) else []:
            (left, bottom), (right, top) = run.cells[k].cell.low, run.cells[k].cell.high
            place = f"base pay {left:.3g} to {right:.3g}, bonus {bottom:.3g} to {top:.3g}"
            choices.append((f"cell {k + 1}: {place}", k))
        self.guess.options, self.guess.index, self.verdict.value = choices, 0, ""
        draw_round(run, t)
        story = "".join(f"<p>{paragraph}</p>" for paragraph in _story(run, t))
        self.picture.value = take_image(self.alt, "webp") + story
