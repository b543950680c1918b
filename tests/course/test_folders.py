"""Telling a student's folder from a section's."""

import pytest

from coursekit.intake.submissions import collect
from tests.course.classroom import hand_in
from tests.course.downloads import collected, signature, signed, zipped

pytestmark = pytest.mark.usefixtures("quizzes")

# Each notebook, with its student and section.
CLEAR = [
    {
        "Section A/Ada/hw1.ipynb": ("Ada", "Section A"),
        "Section B/Bob/x.ipynb": ("Bob", "Section B"),
    },
    {"Section A/Ada/hw1.ipynb": ("Ada", "Section A")},
    {"ECON101 lab 2/ada/work/a.ipynb": ("ada", "ECON101 lab 2"), "Bob/a.ipynb": ("Bob", "")},
    {
        "autumn/Red/Ada/a.ipynb": ("Ada", "Red"),
        "autumn/Red/Bob/hw1/a.ipynb": ("Bob", "Red"),
        "autumn/Blue/Cy/a.ipynb": ("Cy", "Blue"),
    },
    {"autumn/econ/ann/a.ipynb": ("ann", ""), "autumn/econ/bob/a.ipynb": ("bob", "")},
    {"hw1/Ada/a.ipynb": ("Ada", ""), "Week 1 export/Bob/a.ipynb": ("Bob", "")},
    {"Ada/hw1/hw1.ipynb": ("Ada", "")},
    {"Ada/work/final.ipynb": ("Ada", "")},
    {"Ada/submission_1/a.ipynb": ("Ada", "")},
    {"Ada Novak/novak-contracts/a.ipynb": ("Ada Novak", "")},
    {"Ada/work/a.ipynb": ("Ada", ""), "Bob/Homework 1/a.ipynb": ("Bob", "")},
    {"Ada/contracts/a.ipynb": ("Ada", ""), "Bob/contracts/a.ipynb": ("Bob", "")},
    {"Ada/hw1/stuff/a.ipynb": ("Ada", ""), "s2/stuff/a.ipynb": ("s2", ""), "C/a.ipynb": ("C", "")},
    {"Ada/Homework_1_2_x.ipynb": ("Ada", "")},
    {"Ada/novak_20231041_2_hw1.ipynb": ("Ada", "")},
    {"Ada/novakada_1041_501_a.ipynb": ("Ada", ""), "Bob/roebob_1042_502_a.ipynb": ("Bob", "")},
    {"Group 1/a.ipynb": ("Group 1", ""), "Ada Novak lab 2/a.ipynb": ("Ada Novak lab 2", "")},
    {
        "Red/novakada_1041_501_a.ipynb": ("novakada", "Red"),
        "Blue/Bob_12_assignsubmission_file/a.ipynb": ("Bob", "Blue"),
    },
    {
        "novakada_1041_501_a.ipynb": ("novakada", ""),
        "late/roebob_1042_502_a.ipynb": ("roebob", "late"),
    },
]
DOUBTFUL = [
    {"Smith/Ada/a.ipynb": "Smith/Ada"},
    {"Smith/Ada/a.ipynb": "Smith/Ada", "Jones/Bob/a.ipynb": "Jones/Bob"},
    {"A/ada/a.ipynb": "A/ada", "B/bob/a.ipynb": "B/bob"},
    {"late/ada/a.ipynb": "late/ada", "Cy/a.ipynb": "Cy"},
    {"Red/Ada/a.ipynb": "Red/Ada", "Red/Bob/a.ipynb": "Red/Bob", "Cy/a.ipynb": "Cy"},
    {"Ada/Contracts/a.ipynb": "Ada", "Cy/a.ipynb": "Cy"},
    {"Ada/stuff/a.ipynb": "Ada", "Bob/things/a.ipynb": "Bob"},
]


@pytest.mark.parametrize("owners", CLEAR, ids=lambda owners: next(iter(owners)))
def test_each_notebook_goes_to_its_student(tmp_path, owners):
    found, strays = collected(tmp_path, list(owners))
    assert {signature(one): (one.student, one.section) for one in found} == owners
    assert [one.notes for one in found] == [[]] * len(owners)
    assert strays == [] and not any(one.student_id for one in found if not one.site)


@pytest.mark.parametrize("owners", DOUBTFUL, ids=lambda owners: next(iter(owners)))
def test_a_folder_that_could_be_either_is_said_to_be_so(tmp_path, owners):
    found, _ = collected(tmp_path, list(owners))
    assert {signature(one): one.student for one in found} == owners
    for one in found:
        assert ("a student or a section" in "".join(one.notes)) == (one.student != "Cy")


@pytest.mark.parametrize("classmates", [[], ["Bob/hw1.ipynb"]])
def test_a_students_own_folders_are_not_people(tmp_path, classmates):
    own = ["lib/helpers.py", "Charts/a.png", "Extras/b.png", "out/run_100_200_a.csv"]
    found, strays = collected(tmp_path, [f"Ada/{n}" for n in ["hw1.ipynb", *own]] + classmates)
    assert (len(found), strays) == (1 + len(classmates), [])
    assert (found[0].student, list(found[0].files), found[0].notes) == ("Ada", sorted(own), [])


def test_folders_of_pictures_and_code_do_not_make_a_section(tmp_path):
    names = ["Ada/stuff/a.ipynb", "Ada/Charts/a.png", "Ada/helpers.py"]
    (found,), _ = collected(tmp_path, names)
    assert (found.student, list(found.files)) == ("Ada", ["Charts/a.png", "helpers.py"])


def test_namesakes_in_different_sections_are_two_people(tmp_path):
    names = ["Section A/Ada/hw1.ipynb", "Section B/Ada/hw1.ipynb"]
    found, _ = collected(tmp_path, names)
    assert [(one.student, signature(one)) for one in found] == [("Ada", name) for name in names]
    assert found[0].key != found[1].key


def test_a_folder_for_each_assignment_holds_the_same_people(tmp_path):
    found, _ = collected(tmp_path, {f"{n}/Ada/a.ipynb": signed(n, n) for n in ("hw1", "hw2")})
    assert [(one.student, one.student_id, signature(one)) for one in found] == [
        ("Ada", "", "hw1"),
        ("Ada", "", "hw2"),
    ]


@pytest.mark.parametrize("in_a_zip", [False, True])
def test_each_section_may_hold_a_zip(tmp_path, in_a_zip, monkeypatch):
    # The limit on a file is not a limit on a section.
    monkeypatch.setattr("coursekit.intake.submissions.MAX_FILE_BYTES", 10_000)
    big = {f"{'x' * 200}{number}/.hidden": b"" for number in range(50)}
    files = {
        "Red/submissions.zip": zipped({"novakada_1041_501_hw1.ipynb": signed("ada")} | big),
        "Blue/gradebook_202610_12345_HW_2026-10-02-09-00-00.zip": zipped(
            {"HW_broe_attempt_2026-10-01-12-00-00_a.zip": zipped({"a.ipynb": signed("bob")})}
        ),
        "Section C.zip": zipped({"Cy/hw1.ipynb": signed("cy")}),
        "mine.zip": zipped({"hw1.ipynb": signed("nobody")}),
    }
    found, (stray,) = collected(tmp_path, files) if in_a_zip else collect(hand_in(tmp_path, files))
    assert {signature(one): (one.student, one.section) for one in found} == {
        "ada": ("novakada", "Red"),
        "bob": ("broe", "Blue"),
        "cy": ("Cy", "Section C"),
    }
    assert stray.startswith("mine.zip: cannot tell")


@pytest.mark.parametrize("into", ["", "autumn/"])
def test_a_zip_beside_its_unpacked_copy_adds_nobody(tmp_path, into):
    files = {"Ada/hw1.ipynb": signed("ada"), "Bob/hw1.ipynb": signed("bob")}
    unpacked = {into + name: content for name, content in files.items()}
    found, strays = collect(hand_in(tmp_path, unpacked | {"autumn.zip": zipped(files)}))
    assert [(one.student, one.student_id) for one in found] == [("Ada", ""), ("Bob", "")]
    assert strays == []
