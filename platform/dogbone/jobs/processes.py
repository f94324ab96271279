"""Start workers and the scheduler beside a command, and leave none behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NoReturn, Self

from django.db import Error

from dogbone.jobs.models import Worker, worker_name

__all__ = ["WINDOWS", "Children", "follow_parent", "start_afresh"]

_FOLLOW = "DOGBONE_FOLLOW_PARENT"
GRACE_SECONDS = 4.0
WINDOWS = sys.platform == "win32"


class Children:
    """`dogbone` subcommands that live as long as the `with` block."""

    def __init__(self) -> None:
        self._running: dict[subprocess.Popen[bytes], tuple[str, ...]] = {}

    def __enter__(self) -> Self:
        return self

    def __len__(self) -> int:
        return len(self._running)

    def start(self, *arguments: str) -> None:
        # The paths let a child find the code of a checkout that is not installed.
        paths = os.pathsep.join(str(Path(path).resolve()) for path in sys.path)
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "dogbone", *arguments],
            env={**os.environ, "PYTHONPATH": paths, _FOLLOW: "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            # Ctrl-C reaches the parent alone, which stops them in order.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._running[process] = arguments

    def revive(self) -> int:
        """Start again those that have died, and count them."""
        dead = [process for process in self._running if process.poll() is not None]
        for process in dead:
            _release(process)
            self.start(*self._running.pop(process))
        return len(dead)

    def keep_up(self, announce: Callable[[], None] = lambda: None) -> None:
        """Revive them until this process is told to stop."""
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), _interrupt)
        with suppress(KeyboardInterrupt):
            announce()
            while True:
                time.sleep(1)
                if self.revive():
                    print("A worker or the scheduler stopped, and was started again.", file=sys.stderr)

    def __exit__(self, *exception: object) -> None:
        for process in self._running:
            assert process.stdin
            process.stdin.close()  # which is their sign to stop, on any system
        deadline = time.monotonic() + GRACE_SECONDS
        for process in self._running:
            try:
                process.wait(max(0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()  # the sweep requeues its job
                process.wait()
            _release(process)


def _release(process: subprocess.Popen[bytes]) -> None:
    if process.stdin:
        process.stdin.close()
    try:
        Worker.objects.filter(name=worker_name(process.pid)).delete()
    except Error:
        return  # the row goes stale by itself


def follow_parent() -> bool:
    """In a child: stop when the parent's pipe closes, as it does even if the parent is killed."""
    if _FOLLOW not in os.environ:
        return False
    # On Windows a thread that waits on standard input blocks the loading of NumPy's libraries.
    pipe = os.dup(0)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def watch() -> None:
        os.read(pipe, 1)
        if WINDOWS:  # where os.kill allows no clean-up, and only SIGINT ends a sleep
            signal.raise_signal(signal.SIGINT)
        else:
            os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(GRACE_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return True


def start_afresh() -> NoReturn:
    """End this worker, whatever it is doing. Its parent starts another, or else it replaces itself."""
    if _FOLLOW in os.environ or WINDOWS:  # there, exec starts a new process and splits a path at its spaces
        os._exit(1)
    os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def _interrupt(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short
    raise KeyboardInterrupt
