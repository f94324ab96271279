"""Use an installed Dogbone as a lab would on Windows, and say what worked. tools/wine.sh runs it on Linux."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil
import xlsxwriter

FOLDER = Path(tempfile.mkdtemp(prefix="Prüf labor "))
WHERE = ("--project", "Wing spar", "--series", "Steel bars")
PORT = 8457
# It passes Ctrl-C on to its console, as the keyboard does, when a file appears.
CONSOLE = """
import ctypes, os, signal, subprocess, sys, time
ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
server = subprocess.Popen(sys.argv[1:])
signal.signal(signal.SIGINT, signal.SIG_IGN)
while not os.path.exists("ctrl-c"):
    time.sleep(0.2)
os.kill(0, signal.CTRL_C_EVENT)
sys.exit(server.wait())
"""


def start(*arguments: object, before: tuple[str, ...] = (), flags: int = 0, **variables: str) -> Any:
    environment = {**os.environ, "DOGBONE_HOME": str(FOLDER / "lab home"), **variables}
    command = [*before, sys.executable, "-m", "dogbone", *map(str, arguments)]
    pipes: dict[str, Any] = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
    }
    return psutil.Popen(command, env=environment, cwd=FOLDER, creationflags=flags, **pipes)


def call(*arguments: object, status: int = 0, **variables: Any) -> str:
    process = start(*arguments, **variables)
    printed = process.communicate(timeout=900)[0].decode("cp1252")
    assert process.returncode == status and "Traceback" not in printed, printed  # noqa: PT018
    return printed


def wait_until(check: Callable[[], object], seconds: float = 180) -> None:
    deadline = time.monotonic() + seconds
    while not check():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(1)


def the_demo() -> None:
    assert "fatigue limit" in call("demo", "--no-serve")


def importing_a_workbook() -> None:
    random.seed(0)
    with xlsxwriter.Workbook(FOLDER / "simulated bars.xlsx") as book:
        book.add_worksheet().write_column(
            0, 0, ["strength [MPa]", *(random.gauss(500, 20) for _ in range(40))]
        )
    assert "40 added" in call("import", "simulated bars.xlsx", *WHERE, "--type", "strength")


def a_run_with_parameters_from_a_file_and_redirected_output() -> None:
    parameters = {"stress": {"family": "normal", "mean": 250, "sd": 10}}
    (FOLDER / "my loads.json").write_text(json.dumps(parameters), "utf-16")
    printed = call("run", "interference", *WHERE, "--params", "@my loads.json")
    assert "e-" in printed and "??" not in printed, printed  # noqa: PT018


def a_pdf() -> None:
    call("report", *WHERE[:2], "--out", "my report.pdf")
    assert (FOLDER / "my report.pdf").read_bytes().startswith(b"%PDF")


def writing_over_an_open_file() -> None:
    call("export", *WHERE, "--out", "bars.csv")
    with (FOLDER / "bars.csv").open("rb"):
        assert "close it" in call("export", *WHERE, "--out", "bars.csv", status=2)


def a_job_past_its_limit() -> None:
    printed = call("run", "sufficiency", *WHERE, status=1, DOGBONE_JOB_MEGABYTES="20")
    assert "limit of 20 MB" in printed, printed


def backup_and_restore() -> None:
    call("backup", "my lab.zip")
    second = {"DOGBONE_HOME": str(FOLDER / "second home")}
    call("restore", "my lab.zip", **second)
    call("export", *WHERE, "--out", "restored.csv", **second)
    assert (FOLDER / "restored.csv").read_bytes() == (FOLDER / "bars.csv").read_bytes()


def _is_dogbone(process: psutil.Process) -> bool:
    try:
        return "dogbone" in process.cmdline()  # name() fails under Wine
    except (OSError, psutil.Error):  # it has just ended
        return False


def _serve_until(stop: Callable[[Any], object], **how: Any) -> int:
    server = start("serve", "--port", PORT, **how)

    def all_up() -> bool:
        checking = start("status")
        return checking.communicate() and checking.returncode == 0

    try:
        wait_until(all_up)
        assert b"Dogbone" in urllib.request.urlopen(f"http://127.0.0.1:{PORT}/").read()
        children = [child for child in server.children(recursive=True) if _is_dogbone(child)]
        assert len(children) >= 3
    finally:
        stop(server)
    status = server.wait(60)
    wait_until(lambda: not any(child.is_running() for child in children), 30)
    return int(status)


def serving_until_ctrl_c() -> None:
    console = {"before": (sys.executable, "-c", CONSOLE), "flags": subprocess.CREATE_NEW_CONSOLE}
    assert _serve_until(lambda server: (FOLDER / "ctrl-c").touch(), **console) == 0


def serving_until_killed() -> None:
    _serve_until(lambda server: server.kill())


STEPS = [
    the_demo,
    importing_a_workbook,
    a_run_with_parameters_from_a_file_and_redirected_output,
    a_pdf,
    writing_over_an_open_file,
    a_job_past_its_limit,
    backup_and_restore,
    serving_until_ctrl_c,
    serving_until_killed,
]

if __name__ == "__main__":
    print(f"Python {sys.version}, in {str(FOLDER)!a}")
    for step in STEPS:
        step()
        print("works:", step.__name__.replace("_", " "), flush=True)
