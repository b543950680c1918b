"""How kernels are compiled, and kept on disk where that is possible."""

import hashlib
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event

from contractlab.simulation.progress import say

# No fastmath: reordered arithmetic would round differently from the readable classes.
inlined: Any = numba.njit(inline="always", error_model="numpy")

_HERE = Path(__file__).parent
_SOURCES = sorted([*_HERE.glob("*.py"), *_HERE.parents[1].glob("learners/**/*.py")])
_EDITION = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:10]


def kernel(function: Any, **options: Any) -> Any:
    # numba watches only the function's own file, but a kernel holds code and constants from
    # others. It files its cache under the function's name, so put all the sources into that.
    renamed = FunctionType(function.__code__, function.__globals__, function.__name__)
    renamed.__qualname__ = f"{function.__qualname__}_{_EDITION}"
    options.update(nogil=True, error_model="numpy")
    try:
        return numba.njit(renamed, cache=True, **options)
    except RuntimeError:  # there is nowhere to write
        return numba.njit(renamed, **options)


def uncounted(function: Any) -> Any:
    """A kernel that makes no array, and so need not count references to those it is passed."""
    return kernel(function, _nrt=False, forceinline=function.__name__ != "_play")


class _Announcer(event.Listener):
    def on_start(self, started: Any) -> None:
        function = started.data["dispatcher"].py_func
        if function.__name__ in ("_play", "_constant", "_logarithmic") and (
            function.__qualname__.endswith(_EDITION)
        ):
            say("Compiling this learner's loop. That takes some seconds, the first time only.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
