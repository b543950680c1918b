"""The how-to on a task of one's own, run as it is printed, with its log edited as people do."""

import re

import numpy as np
import pytest

from tests.book.listings import run_code
from tests.support import ROOT, python_blocks

PAGE = ROOT / "chapters/how-to/your-own-task.md"
*DEFINITIONS, MONDAY, TUESDAY, ANSWER = python_blocks(PAGE)
HEADER, GOOD = "task,rough,clean,outcome\n", "T1,5,22,2\nT2,5,18,open\nT3,9,9,0\n"


def new_program(*blocks):
    """The names of a program that has run the page's definitions, and then these blocks."""
    return vars(run_code([*DEFINITIONS, *blocks]))


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return new_program()


def test_the_experiment_loses_nothing_over_its_restart(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monday = new_program(MONDAY)["log"]
    assert (monday.outcome == "open").any()
    names = new_program(TUESDAY, ANSWER)
    shown = re.findall(r"^```\n\n```text\n(.*?)^```", PAGE.read_text("utf-8"), re.S | re.M)
    assert shown and capsys.readouterr().out == "".join(shown)
    log, results, best = names["read_log"](), names["results"], names["best"]
    assert log[["rough", "clean"]][: len(monday)].equals(monday[["rough", "clean"]])
    assert 900 < len(results) < 1000  # some offers were withdrawn
    assert log.outcome.astype(int).to_dict() == results
    assert (names["learner"].rounds, names["learner"].open_offers()) == (len(results), [])
    cents = log[["rough", "clean"]].astype(int).to_numpy()
    assert 5 <= cents.min() <= cents.max() <= 40

    rough, clean = best.payments * 60
    chance = 0.8 * np.clip((0.8 * (clean - rough) - 5) / 15, 0, 1)
    assert best.low <= (chance * (60 - clean) + (1 - chance) * (20 - rough)) / 60 <= best.high
    again = names["start"]()[0].assess()
    assert (again.plays, again.low, again.high) == (best.plays, best.low, best.high)


@pytest.mark.parametrize(
    "row",
    [
        "T4,5,22,3",
        "T4,5,22,",
        "T4,5,22",
        "T4,5,22,1,1",
        "T4,0.05,0.22,1",
        "T4,5,2200,1",
        "T4,-5,22,1",
        "T4,five,22,1",
        "T1,5,22,1",
        ",5,22,1",
    ],
)
@pytest.mark.parametrize(("before", "line"), [("T1,5,5,1\n", 3), (GOOD + "\n", 6)])
def test_a_bad_row_is_named_and_the_log_is_left_alone(page, row, before, line):
    page["LOG"].write_bytes(content := f"{HEADER}{before}{row}\nT9,5,5,1\n".encode())
    with pytest.raises(ValueError, match=rf"line {line}\b"):
        page["start"]()
    assert page["LOG"].read_bytes() == content


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + (HEADER + GOOD).replace("\n", "\r\n"),
        (HEADER + GOOD).replace(",", ";"),
        (HEADER + GOOD).replace(",", ", "),
        HEADER.title() + GOOD + ",,,\n",
        HEADER + GOOD.strip(),
        HEADER + GOOD.replace("5,22,2", "5.0,22.00,2.0"),
    ],
)
def test_a_log_saved_by_a_spreadsheet_is_read_alike(page, text):
    page["LOG"].write_bytes(text.encode())
    learner, log, _ = page["start"]()
    assert (learner.rounds, log.outcome.tolist()) == (2, ["2", "open", "0"])
    assert learner.assess([5 / 60, 22 / 60]).mean == pytest.approx(38 / 60)


@pytest.mark.parametrize("content", [b"", (HEADER + GOOD).encode("utf-16")])
def test_an_unreadable_log_is_refused_with_the_cause(page, content):
    page["LOG"].write_bytes(content)
    with pytest.raises(ValueError, match="empty, or not saved as 'CSV UTF-8'"):
        page["start"]()


def test_a_column_of_notes_survives_the_next_batch(page):
    page["LOG"].write_text('task,rough,clean,outcome,note\n007,5,22,2,"Zoë, NA"\n', "utf-8")
    page["post_batch"](*page["start"](), size=5)
    notes = page["read_log"]().note
    assert (notes["007"], notes["T1"]) == ("Zoë, NA", "")


def test_a_new_task_never_replaces_a_row_of_the_same_name(page):
    page["LOG"].write_bytes(content := (HEADER + GOOD).encode())
    with pytest.raises(ValueError, match="already has a T1"):
        page["post_batch"](*page["start"]())
    assert page["LOG"].read_bytes() == content
