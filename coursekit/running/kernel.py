"""A kernel of this very Python that survives endless loops, floods of output and its own death."""

import contextlib
import os
import queue
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from coursekit.running.referee import VERDICT

MAX_TEXT = 5000
MAX_IMAGES = 6
_GRACE = 3  # seconds for an interrupted cell to stop
_STARTING = threading.Lock()


@dataclass
class Outcome:
    text: str = ""
    images: list[str] = field(default_factory=list)
    verdicts: list[dict[str, str]] = field(default_factory=list)
    error: str = ""
    stopped: str = ""  # why it was not let finish
    lost: bool = False  # the kernel is of no further use

    def take(self, kind: str, content: Any) -> None:
        data = content.get("data", {})
        if kind == "error":
            self.error = self.error or describe(content)
        elif VERDICT in data:
            self.verdicts.append(data[VERDICT])
        elif "image/png" in data:
            self.images = [*self.images, data["image/png"]][:MAX_IMAGES]
        elif kind == "stream" or "text/plain" in data:
            text = content["text"] if kind == "stream" else f"{data['text/plain']}\n"
            self.text = (self.text + _plain(text[:MAX_TEXT]))[:MAX_TEXT]


def _plain(text: str) -> str:
    return re.sub(r"\x1b\[[\d;]*m", "", text)


def describe(error: dict[str, str]) -> str:
    message = _plain(error["evalue"]).strip()[:500]
    return f"{error['ename']}: {message}" if message else error["ename"]


@dataclass
class Kernel:
    manager: Any
    client: Any
    folder: Path
    timeout: int
    cancelled: threading.Event

    def run(self, code: str, remember: bool = False) -> Outcome:
        """Only what is remembered can be read back from IPython's `In`."""
        request = self.client.execute(
            code, store_history=remember, allow_stdin=False, stop_on_error=False
        )
        outcome = Outcome()
        deadline = time.monotonic() + self.timeout
        while not self.cancelled.is_set():
            if time.monotonic() > deadline:
                if outcome.stopped:
                    outcome.lost = True
                    return outcome
                outcome.stopped = f"timed out after {self.timeout} s: an endless loop?"
                self.manager.interrupt_kernel()
                deadline = time.monotonic() + _GRACE
            try:
                message = self.client.get_iopub_msg(timeout=0.25)
            except queue.Empty:
                if self.manager.is_alive():
                    continue
                outcome.stopped, outcome.lost = outcome.stopped or "the kernel died", True
                return outcome
            if message["parent_header"].get("msg_id") == request:
                if message["content"].get("execution_state") == "idle":
                    return outcome
                outcome.take(message["msg_type"], message["content"])
        raise InterruptedError("grading was interrupted")


@contextlib.contextmanager
def started(
    variables: dict[str, str], timeout: int, cancelled: threading.Event | None = None
) -> Iterator[Kernel]:
    """A fresh kernel, in an empty folder of its own."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "work")
        folder.mkdir()
        # make repeats its arguments, the course seed among them, in MAKEFLAGS.
        withheld = ("COURSE_SEED", "MAKEFLAGS", "PYTHONPATH", "MPLBACKEND")
        environment = {name: value for name, value in os.environ.items() if name not in withheld}
        environment |= variables | {
            # A stray `%pip install` must not change the Python that grades the next student.
            "PIP_DRY_RUN": "1",
            "PIP_NO_INDEX": "1",
            "OPENBLAS_NUM_THREADS": "1",
            "IPYTHONDIR": str(Path(scratch, "ipython")),
        }
        # With no folders to search, the only kernel is this very Python.
        manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        manager.connection_file = str(Path(scratch, "kernel.json"))
        socket = str(Path(scratch, "socket"))
        if os.name == "posix" and len(socket) < 95:  # files cannot clash as ports can
            manager.transport, manager.ip = "ipc", socket
        with _STARTING:
            manager.start_kernel(cwd=folder, env=environment, stdout=DEVNULL, stderr=DEVNULL)
        client = manager.client()
        try:
            client.start_channels(hb=False)
            client.wait_for_ready(timeout=120)
            yield Kernel(manager, client, folder, timeout, cancelled or threading.Event())
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)
