"""The files that a student hands in beside the notebook."""

import gc
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest

from tests.course.downloads import beside, collected, signature, signed, zipped

pytestmark = pytest.mark.usefixtures("quizzes")


@pytest.mark.parametrize(
    "prefix",
    [
        "Ada/",
        "Ada/work/",
        "Section A/Ada/",
        "novakada_LATE_1041_501_",
        "anon_aB3dE_501_",
        "Ada_11_assignsubmission_file_",
        "Ada_11_assignsubmission_file/",
        "HW_1_ada_attempt_2026-10-01-12-00-00_",
        "1-5 - Ada - Oct 10, 2026 1022 AM/",
        "1-5 - Ada - Oct 10, 2026 1022 AM - ",
    ],
)
@pytest.mark.parametrize("own_zip", [False, True])
def test_they_keep_the_students_names_and_draw_no_complaint(tmp_path, prefix, own_zip):
    others = {"my_helpers.py": b"1", "hw2_data.csv": b"2", "hw1.pdf": b"3", "index.html": b"4"}
    others["scratch.ipynb"] = nbformat.writes(nbformat.v4.new_notebook()).encode()
    files = others | {"hw1.ipynb": signed("ada")}
    if own_zip:
        files = {"mine.zip": zipped({f"project/{name}": data for name, data in files.items()})}
    (found,), strays = collected(tmp_path, {prefix + name: data for name, data in files.items()})
    assert (signature(found), beside(found), found.notes, strays) == ("ada", others, [], [])


@pytest.mark.parametrize(
    ("names", "plain"),
    [
        (["502_helpers-1.py"], "502_helpers-1.py"),
        (["502_helpers (9).py", "502_helpers (10).py"], "502_helpers (10).py"),
        (["503_helpers-1.py", "502_helpers (2)-1.py"], "503_helpers-1.py"),
        (["502_helpers.py", "503_helpers-1.py"], "502_helpers.py"),
    ],
)
def test_a_renamed_file_is_offered_under_its_plain_name_too(tmp_path, names, plain):
    files = {name: name.encode() for name in names} | {"501_hw1.ipynb": signed("ada")}
    (found,), _ = collected(tmp_path, {f"novakada_1041_{n}": data for n, data in files.items()})
    assert beside(found) == {n[4:]: n.encode() for n in names} | {"helpers.py": plain.encode()}


def test_each_notebook_gets_the_nearest_files(tmp_path):
    files = {
        f"Ada/{name}.zip": zipped({"a.ipynb": signed(name, name), "helpers.py": name.encode()})
        for name in ("hw1", "hw2")
    }
    files |= {"Bob/work/a.ipynb": signed("bob"), "Bob/work/a.py": b"near", "Bob/a.py": b"far"}
    (first, second, bob), _ = collected(tmp_path, files | {"Bob/data/b.csv": b"outside"})
    assert [beside(one)["helpers.py"] for one in (first, second)] == [b"hw1", b"hw2"]
    assert beside(bob) == {"a.py": b"near", "data/b.csv": b"outside"}


def test_every_path_can_be_written_inside_the_notebooks_folder(tmp_path):
    odd = ["../up.py", "a/../../up.py", "C:\\drive.py", "/root.py", "lib", "lib/a.py", "b\\c.py"]
    files = {"Ada/hw1.ipynb": signed("ada"), "Ada/odd.zip": zipped(dict.fromkeys(odd, b""))}
    (found,), _ = collected(tmp_path, files)
    assert found.files.keys() - {"lib", "lib/a.py"} == {"b/c.py", "odd.zip", "root.py"}
    assert len(found.files.keys() & {"lib", "lib/a.py"}) == 1


def test_a_failed_submission_beside_a_good_one_is_reported(tmp_path):
    files = {"hw1.ipynb": signed("ada"), "new.ipynb": b"{", "more.zip": b"PK", "hw2.pdf": b"%PDF"}
    (first, second), _ = collected(tmp_path, {f"Ada/{n}": data for n, data in files.items()})
    assert signature(first) == "ada"
    assert [note.split(":")[0] for note in first.notes] == ["Ada/more.zip", "Ada/new.ipynb"]
    assert (second.assignment, second.cells) == ("hw2", None)
    assert "Ada/hw2.pdf: not a Jupyter notebook" in second.notes


def test_what_exceeds_a_students_total_is_left_out_unread(tmp_path, monkeypatch):
    monkeypatch.setattr("coursekit.intake.submissions.MAX_STUDENT_BYTES", 1_000_000)
    data = {"a.csv": b"0" * 600_001, "b.csv": b"0" * 600_000, "helpers.py": b"1"}
    (found,), _ = collected(tmp_path, {"Ada/a.zip": zipped(data | {"z.ipynb": signed("ada")})})
    assert (signature(found), list(found.files)) == ("ada", ["b.csv", "helpers.py"])
    assert found.notes == ["Ada/a.zip/a.csv: a student's files may total 1 MB"]


def test_they_can_be_read_later_and_from_threads(tmp_path):
    contents = {f"s{number:02}": f"{number} ".encode() * 20_000 for number in range(40)}
    notebook = signed("same")
    files = {f"{n}/a.zip": zipped({"a.ipynb": notebook, "d": data}) for n, data in contents.items()}
    found, _ = collected(tmp_path, files)
    gc.collect()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda one: one.files["d"](), found * 3)) == [*contents.values()] * 3
