"""The grader's half inside the kernel. It runs checks in a scope that the student's code lacks."""

import ast
import builtins
import contextlib
import io
import sys
import traceback
import warnings
from collections import UserDict
from collections.abc import Collection
from typing import Any

import numpy as np
from IPython import get_ipython
from IPython.display import publish_display_data

VERDICT = "application/vnd.coursekit.verdict+json"
_MEMORY = 4 * 2**30
_shell: Any = get_ipython()
_scope: dict[str, Any] = {}
_supplied: dict[str, Any] = {}
_failed_supplies: list[tuple[str, list[str]]] = []


class _Silence(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


class _Writes(UserDict[str, Any]):
    """The referee's scope, remembering what is put in it."""

    def __init__(self, classes: dict[str, type], passed_on: Collection[str] = ()) -> None:
        self.data, self.classes, self.passed_on = _scope, classes, passed_on
        self.made: dict[str, Any] = {}

    def __setitem__(self, name: str, value: Any) -> None:
        self.data[name] = self.made[name] = self.classes.get(name, value)
        if name in self.passed_on:
            _shell.user_ns[name] = value

    def __delitem__(self, name: str) -> None:
        del self.data[name]
        self.made.pop(name, None)
        if name in self.passed_on:
            _shell.user_ns.pop(name, None)


class _CarryOn(ast.NodeTransformer):
    """Let a cell go on after a statement fails, such as one that needs the student's own disk."""

    def visit_Module(self, module: ast.Module) -> ast.Module:
        for n, statement in enumerate(module.body[:-1]):
            if getattr(statement, "module", "") != "__future__":
                guard: Any = ast.parse(
                    "try: pass\n"
                    "except Exception: __import__('IPython').get_ipython().showtraceback()"
                ).body[0]
                for node in ast.walk(guard):
                    ast.copy_location(node, statement)
                guard.body = [statement]
                module.body[n] = guard
        return module


def begin() -> None:
    # Jupyter's own would stop the kernel during some later cell.
    _shell.user_ns.update(exit=sys.exit, quit=sys.exit)
    _shell.InteractiveTB.set_mode("Minimal")
    _shell.ast_transformers.append(_CarryOn())
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))


def _look(theirs: list[str], own: dict[str, Any]) -> None:
    """Fill the scope: the student's names, then the supplied ones, then the check's own."""
    student = _shell.user_ns
    _scope.clear()
    _scope.update({name: value for name, value in student.items() if not hasattr(builtins, name)})
    _scope.update(_supplied, __name__="__main__")
    for name in student.keys() & theirs:
        if isinstance(student[name], type) or not isinstance(_supplied.get(name), type):
            _scope[name] = student[name]
    _scope.update(own)


def supply(source: str, theirs: list[str]) -> None:
    """Run an original supplied cell, and lend the student any of its names that they lack."""
    _look(theirs, {})
    # Supplied objects must be of the very classes that the student's code knows.
    writes = _Writes({name: _scope[name] for name in theirs if isinstance(_scope.get(name), type)})
    try:
        exec(_shell.transform_cell(source), _scope, writes)
    except Exception:
        _failed_supplies.append((source, theirs))
        raise
    finally:
        _supplied.update(writes.made)
        for name, value in writes.made.items():
            _shell.user_ns.setdefault(name, value)


def supply_again() -> None:
    for _ in range(len(_failed_supplies)):
        with contextlib.suppress(Exception):
            supply(*_failed_supplies.pop(0))


def check(parts: list[list[tuple[str, str]]], theirs: list[str], asked_for: list[str]) -> None:
    """Send a verdict on each part. Only what the student's own cell sets is left behind."""
    student = _shell.user_ns
    own: dict[str, Any] = {}
    intact: dict[str, Any] = {}
    for part in parts:
        verdict: dict[str, str] = {}
        with contextlib.redirect_stdout(_Silence()), contextlib.redirect_stderr(_Silence()):
            for whose, code in part:
                if whose == "student":
                    with contextlib.suppress(Exception, SystemExit):
                        exec(code, student)
                elif not verdict:
                    writes = _Writes({}, set(asked_for) & set(theirs))
                    if whose == "referee":
                        intact = {n: student[n] for n in writes.passed_on if n in student} | intact
                    verdict = _try(code, theirs, own, writes)
                    student.update(writes.made if whose == "both" else {})
        publish_display_data({VERDICT: verdict})
    student.update(intact)
    # Later checks may build on this one.
    _supplied.update({name: value for name, value in own.items() if name not in asked_for})


def _try(code: str, theirs: list[str], own: dict[str, Any], writes: _Writes) -> dict[str, str]:
    _look(theirs, own)
    before = dict(_scope)
    try:
        try:
            exec(code, _scope, writes)
        except (Warning, FloatingPointError):  # the student has made errors of warnings
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                exec(code, _scope, writes)
    except (Exception, SystemExit) as error:
        # A traceback would show the hidden tests.
        where = traceback.extract_tb(error.__traceback__)[-1].name
        return {"ename": type(error).__name__, "evalue": str(error)[:1000], "where": where}
    finally:
        # A function of the check may have set a global.
        own.update({k: v for k, v in _scope.items() if k not in before or before[k] is not v})
        own.update(writes.made)
        for name in before.keys() - _scope.keys():
            own.pop(name, None)
    return {}
