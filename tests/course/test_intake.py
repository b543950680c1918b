"""Submissions as they really arrive."""

import unicodedata

import nbformat
import pytest

from coursekit.intake.submissions import collect
from tests.course.classroom import as_bytes, filled_in, hand_in
from tests.course.downloads import zipped

pytestmark = pytest.mark.usefixtures("quizzes")

JOSE = "José Núñez"
LITTER = {"__MACOSX/._a.ipynb": b"\0", ".DS_Store": b"\0"}
LAYOUTS = {
    "folders": (
        [f"{unicodedata.normalize('NFD', JOSE)}/hw2 (2).ipynb", "li_wei/work/final.ipynb.txt"],
        [(JOSE, ""), ("li_wei", "")],
    ),
    "canvas": (
        ["núñezjosé_LATE_101_9001_hw1 (2).ipynb", "weili_102_9002_my_hw1-1.ipynb"],
        [("núñezjosé", "101"), ("weili", "102")],
    ),
    "moodle": (
        [f"{JOSE}_11_assignsubmission_file_/hw1.ipynb", f"{JOSE}_12_assignsubmission_file/x.ipynb"],
        [(JOSE, "11"), (JOSE, "12")],
    ),
    "moodle flat": (
        [
            f"{JOSE}_11_assignsubmission_file_hw1.ipynb",
            "Li Wei_12_assignsubmission_file_a_1_2_b.ipynb",
        ],
        [(JOSE, "11"), ("Li Wei", "12")],
    ),
    "blackboard": (
        [
            "Homework_1_20231041_attempt_2026-10-01-12-00-00_hw1.ipynb",
            "Homework_1_broe_attempt_2026-10-01-13-00-00_my_1_2_hw1.ipynb",
        ],
        [("20231041", "20231041"), ("broe", "broe")],
    ),
    "brightspace": (
        [
            f"10001-500001 - {JOSE} - Oct 10, 2026 1022 AM/hw1.ipynb",
            "10002-500001 - Li Wei - Oct 9, 2026 905 PM - hw1 - final.ipynb",
        ],
        [(JOSE, "10001"), ("Li Wei", "10002")],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("wrapper", ["", "Week 1 export/"])
@pytest.mark.parametrize("form", ["folder", "zip", "zip in a folder"])
def test_each_student_and_assignment_is_recognised(tmp_path, layout, wrapper, form):
    names, students = LAYOUTS[layout]
    files = {wrapper + name: filled_in("hw1") for name in names} | LITTER
    files[f"{wrapper}li_wei/.ipynb_checkpoints/old.ipynb"] = filled_in("hw1", solved=False)
    path = hand_in(tmp_path, files if form == "folder" else {"all.zip": zipped(files)})
    found, strays = collect(path / "all.zip" if form == "zip" else path)
    assert [(one.student, one.student_id) for one in found] == students
    assert [(one.assignment, bool(one.cells), one.notes) for one in found] == [
        ("hw1", True, [])
    ] * 2
    assert (strays, len({one.key for one in found})) == ([], 2)


def test_what_is_ambiguous_is_reported_and_not_guessed(tmp_path):
    solved, blank = filled_in("hw1"), filled_in("hw1", solved=False)
    files = {
        "ann/hw1.ipynb": solved,
        "ann/hw1 (1).ipynb": blank,
        "bob/hw1.ipynb": solved,
        "bob/copy.zip": zipped({"hw1.ipynb": solved, "other.ipynb": filled_in("hw2")}),
        "cy/hw1.ipynb": nbformat.v4.new_notebook(),
        "di/essay.docx": b"PK",
        "hw1 (2).ipynb": solved,
    }
    found, strays = collect(hand_in(tmp_path, files))
    verdicts = {(one.student, one.assignment): bool(one.cells) or one.notes[0] for one in found}
    assert verdicts == {
        (
            "ann",
            "hw1",
        ): "ambiguous: these differ, so keep only one of ann/hw1 (1).ipynb, ann/hw1.ipynb",
        ("bob", "hw1"): True,
        ("bob", "hw2"): True,
        ("cy", "hw1"): "cy/hw1.ipynb: ambiguous: it matches no assignment",
        ("di", ""): "di/essay.docx: not a Jupyter notebook",
    }
    assert strays == ["hw1 (2).ipynb: cannot tell whose it is; move it to a student's folder"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_a_windows_editor_reads_the_same(tmp_path, encoding):
    plain = as_bytes(filled_in("hw1"))
    hand_in(tmp_path, {"a/x.ipynb": plain, "b/x.ipynb": plain.decode().encode(encoding)})
    first, second = collect(tmp_path)[0]
    assert first.cells == second.cells is not None


def test_an_oversized_file_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr("coursekit.intake.submissions.MAX_FILE_BYTES", 100)
    (found,), _ = collect(hand_in(tmp_path, {"ann/hw1.ipynb": filled_in("hw1")}))
    assert found.cells is None
    assert "larger than" in found.notes[0]


@pytest.mark.parametrize(
    ("name", "student"),
    [("ann/x.ipynb", "ann"), ("ann/hw1/x.ipynb", "ann"), ("late/ann/x.ipynb", "late/ann")],
)
def test_a_class_of_one(tmp_path, name, student):
    (found,), _ = collect(hand_in(tmp_path, {name: filled_in("hw1")}))
    assert (found.student, found.file) == (student, name)


def test_an_empty_download_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no submissions"):
        collect(hand_in(tmp_path, LITTER))
