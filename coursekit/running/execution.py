"""Carry out the plan for one notebook, and score its checks."""

import contextlib
import re
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coursekit import seeds
from coursekit.assignments import Assignment
from coursekit.roles import parts
from coursekit.running.kernel import Kernel, Outcome, describe, started
from coursekit.running.plan import Check, Plan, Run, Step, Supply

MAX_RESTARTS = 8
NOT_ATTEMPTED = "not attempted"
_UNDEFINED = ("NameError", "NotImplementedError")


@dataclass(frozen=True)
class Conditions:
    """What is the same for the whole class."""

    seed: str
    timeout: int = 60
    cancelled: threading.Event = field(default_factory=threading.Event)


def execute(
    assignment: Assignment, plan: Plan, files: dict[str, bytes], conditions: Conditions
) -> dict[str, Any]:
    """Each check's score and message, and each of the student's cells with what it showed.

    A step that hangs or kills the kernel fails alone: the rest runs again without it.
    """
    variables = {
        # A student's code can read its own kernel's seed, so that must not give away the others'.
        seeds.VARIABLE: seeds.digest(conditions.seed, assignment.name),
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    outcomes: dict[int, Outcome] = {}
    for _ in range(MAX_RESTARTS):
        with started(variables, conditions.timeout, conditions.cancelled) as kernel:
            _open(kernel, assignment, plan)
            _lay_out(files, kernel.folder)
            if _run_through(kernel, plan, outcomes):
                break
    never = Outcome(stopped=f"not run: the kernel was restarted {MAX_RESTARTS} times")
    done = [(step, outcomes.get(n, never)) for n, step in enumerate(plan.steps)]
    scored = {step.label: (step, outcome) for step, outcome in done if isinstance(step, Check)}
    return {
        "checks": {test.id: _score(test, *scored[test.id]) for test in assignment.cells("test")},
        "cells": [
            {
                "label": step.label,
                "source": step.source if step.own else "",
                "message": (outcome.stopped or outcome.error) if step.own else "",
                "text": outcome.text,
                "images": outcome.images,
            }
            for step, outcome in done
            if isinstance(step, Run) and (step.own or outcome.images)
        ],
    }


def _call(function: str, *arguments: Any) -> str:
    """Code that calls the referee and leaves no name in the student's way."""
    return f"__import__('coursekit.running.referee').running.referee.{function}(*{arguments!r})"


def _code(step: Step) -> str:
    if isinstance(step, Supply):
        return _call("supply", step.source, step.theirs)
    if isinstance(step, Check):
        return _call("check", step.parts, step.theirs, step.asked_for)
    return step.source


def _open(kernel: Kernel, assignment: Assignment, plan: Plan) -> None:
    limit, kernel.timeout = kernel.timeout, max(kernel.timeout, 120)  # imports are not their fault
    for code in (_call("begin"), *map(_code, plan.opening)):
        outcome = kernel.run(code)
        if cause := outcome.stopped or outcome.error:
            raise ValueError(f"the given cells of {assignment.name} fail on this machine: {cause}")
    kernel.timeout = limit


def _lay_out(files: dict[str, bytes], folder: Path) -> None:
    for name, data in files.items():
        # A name that this system refuses shows up as the student's own error, if it matters.
        with contextlib.suppress(OSError, ValueError):
            path = (folder / name).resolve()
            if path.relative_to(folder.resolve()).parts[0] not in ("contractlab", "coursekit"):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)


def _run_through(kernel: Kernel, plan: Plan, outcomes: dict[int, Outcome]) -> bool:
    """Fill in the outcomes. False if the kernel was lost on the way."""
    kernel.run("__import__('importlib').invalidate_caches()")
    for n, step in enumerate(plan.steps):
        earlier = outcomes.get(n)
        if earlier and (earlier.lost or (earlier.stopped and isinstance(step, Check))):
            continue
        outcomes[n] = kernel.run(_code(step), remember=isinstance(step, Run))
        if outcomes[n].lost:
            return False
    # A check that had no place of its own, or whose answer stands below it, gets another try.
    last = max((n for n, s in enumerate(plan.steps) if isinstance(s, Run) and s.own), default=0)
    again = [
        (n, step)
        for n, step in enumerate(plan.steps[:last])
        if isinstance(step, Check)
        and any(v and (v["ename"] in _UNDEFINED or not step.in_place) for v in outcomes[n].verdicts)
    ]
    if again and kernel.run(_call("supply_again")).lost:
        return True
    for n, step in again:
        second = kernel.run(_code(step))
        if second.lost:
            break
        first = outcomes[n].verdicts
        first[: len(second.verdicts)] = [
            old and new for old, new in zip(first, second.verdicts, strict=False)
        ]
    return True


def _score(test: Any, check: Check, outcome: Outcome) -> dict[str, Any]:
    score, messages = 0.0, []
    for n, part in enumerate(parts(test)):
        if n >= len(outcome.verdicts):
            messages.append(outcome.stopped or outcome.error or "it did not finish")
            break
        if not (verdict := outcome.verdicts[n]):
            score += part.points
            continue
        message = _explain(verdict, check)
        if message.startswith(NOT_ATTEMPTED) and not score:
            messages.append(message)
            break
        messages.append(f"{message} ({part.name}, {part.points:g} points)" if n else message)
        if n == 0:  # every part needs what stands above the first
            break
    out_of = float(test.metadata.nbgrader.points)
    return {"score": score if messages else out_of, "out_of": out_of, "message": " ".join(messages)}


def _explain(verdict: dict[str, str], check: Check) -> str:
    if check.untried and verdict["ename"] in _UNDEFINED:
        return NOT_ATTEMPTED
    if verdict["ename"] == "NotImplementedError" and re.fullmatch(r"\w+", verdict["where"]):
        return f"{NOT_ATTEMPTED}: it needs {verdict['where']}, which is still a stub"
    return describe(verdict)
