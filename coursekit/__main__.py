"""python -m coursekit new NAME | check [NAME ...] | release | grade SUBMISSIONS"""

import argparse
import csv
import io
import os
import sys
from pathlib import Path

from booktools.publishing import configured_repository
from coursekit.assignments import assignments, named, read_source, release
from coursekit.authoring.checking import check
from coursekit.authoring.starter import write_starter
from coursekit.grading import grade


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m coursekit")
    commands = parser.add_subparsers(dest="command", required=True)
    new = commands.add_parser("new", help="start an assignment of your own")
    new.add_argument("name", help="such as hw7")
    checking = commands.add_parser("check", help="try assignments from the student's side")
    checking.add_argument("names", nargs="*", help="names or notebooks; default: all")
    releasing = commands.add_parser("release", help="write the student notebooks")
    releasing.add_argument("--out", type=Path, default=Path("_build/assignments"))
    grading = commands.add_parser("grade", help="grade a class; this runs the students' code")
    add = grading.add_argument
    add("submissions", help="a folder or a zip")
    add("--out", type=Path, default=Path("grades"), help="default: grades")
    add("--seed", default=os.environ.get("COURSE_SEED", ""), help="the course seed")
    add("--separator", choices=[",", ";"], default=",", help="for the CSV files")
    add("--jobs", type=int, help="notebooks at a time; default: one a core, up to 8")
    add("--assignment", default="", help="what the download is for, if its files do not say")
    add("--roster", default=os.environ.get("ROSTER", ""), help="Canvas's or Moodle's CSV file")
    add("--column", default=os.environ.get("COLUMN", ""), help="the gradebook's column to fill")
    for command in (checking, grading):
        command.add_argument("--timeout", type=int, default=60, help="seconds a cell; default: 60")
    return parser


def _check(names: list[str], timeout: int) -> None:
    chosen = [read_source(Path(n)) if n.endswith(".ipynb") else named(n) for n in names]
    failed = []
    for assignment in chosen or assignments().values():
        found = check(assignment, timeout)
        sound = "the handout runs, and the reference solution earns every automatic point"
        verdict = f"{len(found)} to mend" if found else sound
        print(f"{assignment.name}: {verdict}", *found, sep="\n  ", flush=True)
        failed += [assignment.name] * bool(found)
    if failed:
        raise ValueError(f"{', '.join(failed)} cannot be handed out yet")


def _grade(options: argparse.Namespace) -> None:
    if not options.submissions:
        raise ValueError("name the folder or zip to grade: make grade SUBMISSIONS=folder")
    if options.jobs is not None and options.jobs < 1:
        raise ValueError(f"--jobs must be at least 1; got {options.jobs}")
    grade(
        Path(options.submissions).expanduser(),
        options.out,
        options.seed,
        options.timeout,
        options.separator,
        jobs=options.jobs,
        assignment=options.assignment,
        roster=Path(options.roster).expanduser() if options.roster else None,
        column=options.column,
    )


def main(arguments: list[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, on any console
    try:
        if getattr(options, "timeout", 1) < 1:
            raise ValueError(f"--timeout must be at least 1 second; got {options.timeout}")
        if options.command == "new":
            print(write_starter(options.name))
        elif options.command == "check":
            _check(options.names, options.timeout)
        elif options.command == "release":
            print(*release(options.out, configured_repository()), sep="\n")
        else:
            _grade(options)
    except (ValueError, OSError, csv.Error) as error:
        sys.exit(f"Stopped: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. What was graded is kept; the same command goes on from there.")


if __name__ == "__main__":
    main()
