"""Time the grading of a class: python -m benchmarks.grading [ASSIGNMENT [STUDENTS]]."""

import contextlib
import io
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat
from joblib import cpu_count

from coursekit.assignments import named
from coursekit.authoring.checking import solved_handout
from coursekit.grading import grade


def main(name: str = "hw1", students: str = "100") -> None:
    notebook = nbformat.writes(solved_handout(named(name)))
    with tempfile.TemporaryDirectory() as scratch:
        download = Path(scratch, "submissions.zip")
        with zipfile.ZipFile(download, "w") as archive:
            for n in range(int(students)):
                archive.writestr(f"student_{1000 + n}_{5000 + n}_work.ipynb", notebook)
        for attempt in ("first", "again"):
            began = time.perf_counter()
            with contextlib.redirect_stdout(io.StringIO()):
                grade(download, Path(scratch, "grades"), "a seed")
            seconds = time.perf_counter() - began
            print(f"{name}, {students} students, {cpu_count()} cores, {attempt}: {seconds:.0f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
