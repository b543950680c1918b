"""A tour in ipywidgets."""

from html import escape
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from contractlab.display.board import board_and_button, update_button
from contractlab.display.output import table_forms, take_image
from contractlab.display.style import panels
from contractlab.display.tour.markets import CROWDS
from contractlab.display.tour.pictures import draw_batches, draw_plane, draw_scores
from contractlab.display.tour.rules import START, Tour
from contractlab.display.tour.scores import METHOD, scores, verdict

_HEADER = ("batch", "base pay (¢)", "bonus (¢)", "declined", "rough", "clean", "earned ($)")
_WHOLE_LABEL = {"description_width": "7em"}


def show_form(tour: Tour) -> None:
    base, bonus = (
        widgets.IntSlider(start, min=0, max=100, description=label, style=_WHOLE_LABEL)
        for label, start in zip(("Base pay (¢)", "Bonus (¢)"), START, strict=True)
    )
    board, once = board_and_button()
    rest = widgets.Button(description="Repeat to the end")
    again = widgets.Button(description="Play a new market")

    def refresh() -> None:
        update_button(once, tour)
        rest.disabled, again.disabled = not tour.left, bool(tour.left)
        board.value = _news(tour) + _picture(tour) + _ledger(tour)

    def post(times: int) -> None:
        for _ in range(min(times, tour.left)):  # a click may arrive after the last batch
            tour.hire(base.value, bonus.value)
        if not tour.left:
            board.value = "<p>The learners are playing your market…</p>"
        refresh()

    def replay(_: Any) -> None:
        if not tour.left:
            tour.move_on()
            base.value, bonus.value = START
            refresh()

    def give_way(change: Any) -> None:  # no page is paid more than a dollar
        other = bonus if change.owner is base else base
        other.value = min(other.value, 100 - change.new)

    base.observe(give_way, "value")
    bonus.observe(give_way, "value")
    once.on_click(lambda _: post(1))
    rest.on_click(lambda _: post(tour.left))
    again.on_click(replay)
    refresh()
    display(widgets.VBox([base, bonus, widgets.HBox([once, rest, again]), board]))


def _news(tour: Tour) -> str:
    total = sum(batch.earned for batch in tour.posted)
    lines = [f"Market {tour.number} of {len(CROWDS)}. Your earnings: {total:z,.2f} dollars."]
    if not tour.left:
        base, bonus = tour.crowd.best
        lines += [
            verdict(tour),
            f"{tour.crowd.name}. {tour.crowd.story} "
            f"The best contract has base pay {base}¢ and bonus {bonus}¢.",
            METHOD,
        ]
    return "".join(f"<p>{escape(line, quote=False)}</p>" for line in lines)


def _picture(tour: Tour) -> str:
    first, second = panels(2)
    draw_plane(first, tour)
    if tour.left:
        draw_batches(second, tour)
        alt = "Your contracts so far, and what each batch handed in."
    else:
        draw_scores(second, tour)
        told = ", ".join(f"{name} {score:z,.0f}" for name, score in scores(tour).items())
        alt = f"The market's utility, with your contracts on it. Expected dollars: {told}."
    return take_image(alt, "png")


def _ledger(tour: Tour) -> str:
    rows = [[number, *batch] for number, batch in enumerate(tour.posted, 1)]
    return table_forms(_HEADER, rows[::-1], decimals=2)["text/html"] if rows else ""
