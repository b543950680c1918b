"""New interpreters, in which no earlier test has imported anything."""

import sys
from textwrap import dedent

from tests.support import ROOT, run

TIME_LIMIT = 300


def in_new_python(script):
    return run(sys.executable, "-X", "utf8", "-c", dedent(script), cwd=ROOT, timeout=TIME_LIMIT)


def with_numpy_alone(script):
    hide = "from tests.releases.numpy_alone import hide_libraries; hide_libraries()\n"
    return in_new_python(hide + dedent(script))
