"""`dogbone preview`, and the flags that answer questions."""

import json
import shlex
import subprocess
import sys

import pytest

from dogbone.cli import main
from tests.platform.imports.reading.helpers import INPUTS
from tests.reference import ROOT


@pytest.fixture
def preview(capsys):
    def run(path, *flags):
        code = main(["preview", str(path), "--type", "fatigue", *flags])
        return code, *capsys.readouterr()

    return run


def test_equal_tables_print_equal_json(preview):
    names = ("korean_cp949.csv", "german_semicolon.csv", "marker_in_cycles.csv")
    (output,) = {preview(INPUTS / name, "--json")[1] for name in names}
    assert json.loads(output)["records"][-1] == {
        "stress": 295,
        "cycles": 1e7,
        "runout": True,
        "specimen": "A-10",
    }


def test_the_summary_counts_the_outcomes(preview):
    assert "failures: 7, run-outs: 3" in preview(INPUTS / "clean.csv")[1]


def test_errors_name_row_column_and_value(preview):
    code, output, errors = preview(INPUTS / "three_bad_rows.csv", "--json")
    assert (code, output, len(errors.splitlines())) == (2, "", 4)
    assert "--correct" in errors
    assert "Row 6, column “stress”, value “33O”" in errors


def test_a_missing_file(preview, tmp_path):
    code, _output, errors = preview(tmp_path / "gone.csv")
    assert code == 2
    assert "gone.csv" in errors


@pytest.mark.parametrize(
    "text",
    [
        "stress,cycles\n400,41200\n300,1e7\n",
        "stress,cycles,flag\n400,41200,-1\n300,41200,1\n",
        "stress;cycles;status\n1,234;41200;failure\n",
        "stress,cycles,status,date\n400,41200,failure,03/04/2026\n",
        "stress,cycles,status\n400,41200,failure\n300,41200,who knows\n",
        "Stress range (R=0),Max stress,cycles,status\n400,400,41200,failure\n",
        "stress,cycles [blocks],status\n400,41200,failure\n",
        "stress,2Nf,status\n400,41200,failure\n",
        "stress,cycles,status\n400,,failure\n",
        "stress,cycles,status,notes\n400,41200,failure,run-out\n",
    ],
)
def test_the_flag_in_the_message_answers_the_question(preview, tmp_path, text):
    path = tmp_path / "tests.csv"
    path.write_text(text)
    code, _output, errors = preview(path)
    assert code == 2
    flags = shlex.split(errors.partition("Answer with ")[2].partition(" or ")[0])
    assert preview(path, *flags)[0] == 0


def test_a_plain_file_loads_no_heavy_library():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "manage.py",
        "preview",
        INPUTS / "german_semicolon.csv",
        "--type",
        "fatigue",
    ]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert not {line.split()[-1] for line in done.stderr.splitlines()} & {"django", "pint", "numpy"}
