"""Exports go in, and what comes out is put through a restatement of each site's import rules."""

import csv
import io
import re
import unicodedata
import zipfile

import pytest

from coursekit.returning.gradebooks import Mark, read_gradebook

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Notes,Homework 1 (71),Quiz (72),Final Score (2026)
,,,,,,Manual Posting,,
    Points Possible,,,,,,100.00,"1,000.00",(read only)
"Novak, Ada",1041,00731,anovak,A,,,9.00,90.00
"Núñez, Zoë",1042,00732,znunez,A,,,8.00,80.00
"Roe, Bob",1043,00733,broe,A,,,,
"Lee, Kim",1044,00734,klee1,A,,55.00,,
"Lee, Kim",1045,00735,klee2,B,,,,
"Fox, Eve",1046,00736,efox,B,,EX,,
"=""=Sum, Al""\",1047,00737,asum,B,,,,
"Student, Test",1099,,5f2a,A,,,,
"""
WORKSHEET = """\
Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 11,Ada Novak,a@example.org,Submitted for grading,,100.00,Yes,-,-,
Participant 12,Zoë Núñez,z@example.org,Submitted for grading - 2 hours 5 mins late,,100.00,Yes,-,\
"Monday, 5 October 2026, 10:22 AM",Keep this
Participant 13,Bob Roe,b@example.org,No submission - Assignment is overdue by: 3 days,\
,100.00,Yes,-,-,
Participant 14,Kim Lee,k@example.org,Submitted for grading,,100.00,No,-,-,
Participant 15,@Eve_Fox,e@example.org,Draft (not submitted),,100.00,Yes,-,-,
Participant 16,Al Sum,s@example.org,Submitted for grading,,100.00,Yes,-,-,
"""
EXPORT = """\
First name,Last name,ID number,Email address,Assignment: hw1 (Real),Assignment: hw2 (Real),\
Course total (Real),Last downloaded from this course
Ada,Novak,007,a@example.org,-,50.00,50.00,1791000000
Kim,Lee,,k1@example.org,-,-,-,1791000000
Kim,Lee,,k2@example.org,-,-,-,1791000000
Bob,Roe,,b@example.org,12.00,-,12.00,1791000000
"""


def table(path):
    return list(csv.reader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")))


def canvas_imports(path):
    """The changes, by assignment and student. Canvas takes an empty cell for a change too."""
    header, *rows = table(path)
    assert "Student" in header[0] and "ID" in header[1]
    section = 4 if header[2:4] == ["SIS User ID", "SIS Login ID"] else 2
    assert header[section] == "Section"
    changes = {}
    for row in rows:
        assert len(row) == len(header) and "Points Possible" not in row[0]
        for heading, score in list(zip(header, row, strict=True))[section + 1 :]:
            assignment = int(heading[heading.rindex("(") + 1 : -1])
            changes[assignment, int(row[1])] = float(score) if score else None
    return changes


def canvas_uploads(path):
    """The pages, by the student and the attachment that Canvas reads from their names."""
    pages = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            parts = [part for part in name.split("_") if part != "LATE"]
            ids = parts[1:3] if parts[0] == "anon" else [p for p in parts if p.isdigit()][:2]
            assert not parts[-1].startswith("link")
            pages[tuple(ids)] = archive.read(name).decode()
    return pages


def moodle_imports(path, maximum=100):
    """The grades and their dates, by participant."""
    header, *rows = table(path)
    assert "Feedback comments" not in header  # an empty one would erase a comment
    who, grade, date = map(header.index, ["Identifier", "Grade", "Last modified (grade)"])
    return {
        int(row[who].encode()[len("Participant ") :]): (float(row[grade]), row[date])
        for row in rows
        if row[grade] and 0 <= float(row[grade]) <= maximum
    }


def moodle_uploads(path):
    pages = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            _, participant, kind, plugin, file = name.split("_", 4)
            assert name[0] not in ".~" and "/" not in name and file.endswith(".html")
            assert (kind, plugin) == ("assignsubmission", "file")
            pages[int(participant)] = archive.read(name).decode()
    return pages


class Course:
    def __init__(self, folder):
        self.folder, self.marks = folder, []
        self.roster = folder / "roster.csv"

    def add(self, student, student_id="", site="", total=80.0, late=False, file=None):
        file = file or {
            "canvas": f"{student}_{'LATE_' * late}{student_id}_5{student_id}_hw1_2_link.ipynb",
            "moodle": f"{student}_{student_id}_assignsubmission_file/hw1.ipynb",
        }.get(site, f"{student}/hw1.ipynb")
        page = self.folder / f"{len(self.marks)}.html"
        page.write_text(f"for {student}", "utf-8")
        self.marks.append(Mark(student, student_id, site, file, total, 100, late, page))
        return self.marks[-1]

    def read(self, export, column=""):
        self.roster.write_bytes(export if isinstance(export, bytes) else export.encode())
        return read_gradebook(self.roster, column)

    def write(self, export, column=""):
        gradebook, before = self.read(export, column), self.roster.read_bytes()
        told = gradebook.write(self.folder, "hw1", "Assignment 1: Contracts", self.marks)
        assert self.roster.read_bytes() == before
        return "\n".join(told)

    def __getitem__(self, name):
        return self.folder / "gradebook" / f"hw1-{name}"

    def class_list(self, *columns):
        header, *rows = table(self["class-list.csv"])
        return {row[1]: tuple(row[header.index(c)] for c in columns) for row in rows}


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path)


def european(export):
    """As Excel saves it in much of Europe, with its damage to ids."""
    text = io.StringIO()
    for row in csv.reader(io.StringIO(export)):
        row = [re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", e.replace("1,000", "1000")) for e in row]
        row = [re.sub(r"^(10\d\d)$", r"\1,0", e).removeprefix("00") for e in row]
        csv.writer(text, delimiter=";").writerow(row)
    return f"sep=;\r\n{text.getvalue()}".encode("cp1252")


def with_two_name_columns(export):
    text = io.StringIO()
    header, *rows = csv.reader(io.StringIO(export.replace('"=""=Sum, Al"""', '"=Sum, Al"')))
    rows = [[*row[0].partition(", ")[::2], *row[1:]] for row in rows]
    csv.writer(text).writerows([["LastName", "FirstName", *header[1:]], *rows])
    return text.getvalue()


@pytest.mark.parametrize("saved", [str, european, with_two_name_columns])
def test_canvas_gets_new_marks_in_one_column_and_nothing_else(course, saved):
    course.add("novakada", "1041", "canvas", 72.5)
    course.add("núñezzoë", "1042", "canvas", 0.0, late=True)
    course.add("leekim", "1044", "canvas", 90.0)
    course.add("leekim", "1045", "canvas", None)
    course.add("sumal", "1047", "canvas", 100.0)
    told = course.write(saved(CANVAS), "homework 1")
    imported = course["canvas-import.csv"]
    assert canvas_imports(imported) == {(71, 1041): 72.5, (71, 1042): 0, (71, 1047): 100}
    assert [row[0] for row in table(imported)[2:]] == ["Núñez, Zoë", "'=Sum, Al"]
    assert canvas_uploads(course["canvas-feedback.zip"]) == {
        ("1041", "51041"): "for novakada",
        ("1042", "51042"): "for núñezzoë",
        ("1047", "51047"): "for sumal",
    }
    assert "Handed in nothing: Roe, Bob (1043)\n" in told
    assert "Late, with nothing taken off: Núñez, Zoë (1042)\n" in told
    assert "(1044): the site's mark, 55" in told and "(1045): unfinished" in told
    assert "(1046): excused" in told and str(imported) in told
    assert course.class_list("handed in", "lateness", "mark") == {
        "1041": ("yes", "", "72.5"),
        "1042": ("yes", "late", "0"),
        "1043": ("no", "", ""),
        "1044": ("yes", "", "90"),
        "1045": ("yes", "", ""),
        "1046": ("no", "", ""),
        "1047": ("yes", "", "100"),
    }


def test_marks_are_scaled_to_the_column_and_that_is_said(course):
    course.add("roebob", "1043", "canvas", 72.5)
    assert "out of 100 are scaled to the site's 1000" in course.write(CANVAS, "Quiz (72)")
    assert canvas_imports(course["canvas-import.csv"]) == {(72, 1043): 725}


def test_the_column_is_never_guessed(course):
    course.add("roebob", "1043", "canvas")
    with pytest.raises(ValueError, match=r'--column.*"Homework 1 \(71\)", "Quiz \(72\)"$'):
        course.write(CANVAS)
    with pytest.raises(ValueError, match='no column called "Homework"'):
        course.read(CANVAS, "Homework")
    with pytest.raises(ValueError, match="more than one column"):
        course.read(CANVAS.replace("Quiz", "Homework 1"), "Homework 1")
    with pytest.raises(ValueError, match="--column"):
        course.write("Student,ID,Section,Last week (70)\nBob Roe,1043,A,\n")
    for title in ("HW1", "Assignment 1: Contracts"):
        course.write(CANVAS.replace("Homework 1", title))
        assert canvas_imports(course["canvas-import.csv"]) == {(71, 1043): 80}


def test_without_an_id_only_a_unique_full_name_or_login_counts(course):
    course.add(unicodedata.normalize("NFD", "ZOË  núñez"), total=1.0)
    course.add("BRoe", total=2.0)
    course.add("731", total=3.0)
    for doubtful in ("Kim Lee", "Ada", "Zoe Nunez", "Novak Ada"):
        course.add(doubtful)
    course.add("Someone Else", "1047", "moodle")
    course.add("team", "1047", file="team_1047_1043_503_hw1.ipynb")
    told = course.write(CANVAS, "Homework 1")
    assert canvas_imports(course["canvas-import.csv"]) == {
        (71, 1042): 1,
        (71, 1043): 2,
        (71, 1041): 3,
    }
    assert "Kim Lee: the name fits Lee, Kim (1044) and Lee, Kim (1045)" in told
    assert told.count("Left out") == 6 and "Send these their feedback yourself" in told
    assert course.class_list("handed in")["1045"] == ("unknown",)
    assert not course["canvas-feedback.zip"].exists()


def test_a_result_stored_without_its_site_is_matched_by_id_and_name(course):
    course.add("novakada", "1041", file="novakada_LATE_1041_9_hw1.ipynb")
    course.write(CANVAS, "Homework 1")
    assert canvas_imports(course["canvas-import.csv"]) == {(71, 1041): 80}
    assert list(canvas_uploads(course["canvas-feedback.zip"])) == [("1041", "9")]


def test_two_submissions_for_one_person_withdraw_the_earlier_files(course):
    course.add("novakada", "1041", "canvas")
    course.write(CANVAS, "Homework 1")
    course.add("Ada Novak", total=10.0)
    assert "more than one submission fits" in course.write(CANVAS, "Homework 1")
    assert [path.name for path in course["x"].parent.iterdir()] == ["hw1-class-list.csv"]


def test_a_mark_that_is_on_the_site_already_still_gets_its_page(course):
    course.add("leekim", "1044", "canvas", 55.0)
    assert "no new mark" in course.write(CANVAS, "Homework 1")
    assert list(canvas_uploads(course["canvas-feedback.zip"])) == [("1044", "51044")]


def test_canvas_groups_and_anonymous_work(course):
    course.add("team_2", "1043", "canvas")
    told = course.write(CANVAS, "Homework 1")
    assert "If that is a group" in told and "nothing under their own name or id" in told
    course.add("anon", "01041", "canvas", file="LATE_anon_01041_77_hw1.ipynb")
    told = course.write(CANVAS, "Homework 1")
    assert "anonymous" in told and "Handed in nothing" not in told
    assert canvas_imports(course["canvas-import.csv"]) == {(71, 1043): 80}
    assert set(canvas_uploads(course["canvas-feedback.zip"])) == {
        ("1043", "51043"),
        ("01041", "77"),
    }


@pytest.mark.parametrize(
    "saved", [str, european, lambda s: s.replace("pant ", "pant\xa0").replace("100.00", "1.00E+02")]
)
def test_moodle_worksheet(course, saved):
    course.add("Ada Married", "11", "moodle", 72.5)
    zoe = course.add("Zoë Núñez", "12", "moodle", 100.0)
    course.add("Kim Lee", "14", "moodle")
    course.add("@Eve Fox", "15", "moodle", 5.0)
    course.add("Bob Roe", "99", "moodle")
    told = course.write(saved(WORKSHEET))
    assert moodle_imports(course["moodle-import.csv"]) == {
        11: (72.5, "-"),
        12: (100, "Monday, 5 October 2026, 10:22 AM"),
        15: (5, "-"),
    }
    assert table(course["moodle-import.csv"])[-1][1] == "'@Eve_Fox"
    assert moodle_uploads(course["moodle-feedback.zip"]) == {
        11: "for Ada Married",
        12: "for Zoë Núñez",
        15: "for @Eve Fox",
    }
    gradebook = course.read(saved(WORKSHEET))
    assert [gradebook.lateness(m) for m in (course.marks[0], zoe)] == ["", "2 hours 5 mins late"]
    for line in (
        "or id: Bob Roe (13)\n",
        "Zoë Núñez (12), 2 hours 5 mins late",
        "Bob Roe (99): not on the roster",
        "Kim Lee (14): the grade is locked",
        "(15): the work is a draft",
        'Al Sum (16): Moodle says "Submitted',
    ):
        assert line in told


def test_blind_marking_goes_by_number_and_marks_fit_the_maximum(course):
    course.add("Participant", "12", "moodle", 100 / 3)
    course.write(
        "Identifier,Status,Grade,Maximum Grade,Last modified (grade)\n"
        "Participant 11,No submission,,20.00,-\nParticipant 12,Submitted for grading,,20.00,-\n"
    )
    assert moodle_imports(course["moodle-import.csv"], 20) == {12: (6.67, "-")}
    assert list(moodle_uploads(course["moodle-feedback.zip"])) == [12]


def test_a_moodle_groups_id_is_not_taken_for_a_participants(course):
    course.add("Team A", "13", "moodle", 60.0)
    course.add("Gone", "14", "moodle")
    course.add("C-Al Sum", "15", "moodle", 70.0)
    course.write(
        "Identifier,Full name,Status,Group,Grade,Maximum grade,Last modified (grade)\n"
        "Participant 11,Ada Novak,,Team_A,,100,-\nParticipant 12,Zoë Núñez,,Team_A,,100,-\n"
        "Participant 13,Bob Roe,,B,,100,-\nParticipant 14,Kim Lee,,B,,100,-\n"
        "Participant 15,Al Sum,,C,,100,-\n"
    )
    expected = {11: (60, "-"), 12: (60, "-"), 15: (70, "-")}
    assert moodle_imports(course["moodle-import.csv"]) == expected
    assert list(moodle_uploads(course["moodle-feedback.zip"])) == [11, 12, 15]


@pytest.mark.parametrize("time", ["1791000000", '"1,791,000,000"', "1791000000.0"])
def test_moodles_gradebook_export_goes_by_unique_name(course, time):
    for name, participant in [("Ada Novak", "11"), ("Kim Lee", "7"), ("Bob Roe", "13")]:
        course.add(name, participant, "moodle")
    told = course.write(EXPORT.replace("1791000000", time))
    assert [row[1:] for row in table(course["moodle-import.csv"])] == [
        ["Email address", "Assignment: hw1 (Real)", "Last downloaded from this course"],
        ["a@example.org", "80", "1791000000"],
    ]
    assert moodle_uploads(course["moodle-feedback.zip"]) == {11: "for Ada Novak"}
    assert "the name fits" in told and "12.00, is kept" in told and "out of 100" in told


def test_a_list_of_participants_gives_a_class_list_but_nothing_to_import(course):
    course.add("Ada Novak", "11", "moodle")
    told = course.write("First name,Surname,Email address\nAda,Novak,a@x.org\nBob,Roe,b@x.org\n")
    assert "Handed in nothing: Bob Roe" in told and "no file to import" in told
    assert not course["moodle-import.csv"].exists()
    assert course.class_list("mark") == {"a@x.org": ("80",), "b@x.org": ("",)}


@pytest.mark.parametrize(
    ("export", "cause"),
    [
        (CANVAS.replace("1042", "1.23457E+11"), "line 5, ID of Núñez, Zoë: Excel has rounded"),
        (CANVAS.replace("1042", "1041"), "line 5: 1041 is listed twice"),
        (CANVAS.replace("1042", ""), "line 5: the ID of Núñez, Zoë must be a number"),
        (CANVAS.replace("100.00", '"1,000"'), "line 3: Homework 1 .* must be a plain number"),
        (CANVAS.partition('"Novak')[0], "lists no students"),
        (WORKSHEET.replace("Maximum grade", "Scale"), "graded on a scale"),
        (WORKSHEET.replace("100.00", "0.00"), "Maximum grade, above 0"),
        (WORKSHEET.replace("(grade)", ""), r'lacks "Last modified \(grade\)"'),
        (WORKSHEET.replace("Participant 12", "12"), "line 3: the Identifier"),
        (EXPORT.replace("b@example.org", ""), "line 5: everyone's Email address"),
        (EXPORT.replace("1791000000", "1.79E+09"), "line 2: .* has been changed to '1.79E"),
        ("ID,Vollständiger Name,Status,Bewertung\n", "switch it to English"),
    ],
    ids=lambda value: value[:25],
)
def test_a_roster_is_refused_at_once_with_the_cause(course, export, cause):
    with pytest.raises(ValueError, match=cause):
        course.read(export, "Homework 1")


def test_the_roster_is_not_overwritten(course):
    course.roster = course["canvas-import.csv"]
    course.roster.parent.mkdir()
    with pytest.raises(ValueError, match="would be overwritten"):
        course.write(CANVAS, "Homework 1")
    assert course.roster.read_bytes() == CANVAS.encode()
