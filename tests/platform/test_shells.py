"""What cmd.exe and its code pages do to arguments and output."""

import json
import subprocess

import openpyxl
import pytest

from dogbone.cli.streams import legible

LOADS = {
    "strength": {"family": "normal", "mean": 500, "sd": 30},
    "stress": {"family": "normal", "mean": 300, "sd": 30},
}


@pytest.mark.parametrize(
    ("text", "encoding", "written"),
    [
        ("2×10⁻⁶ and 1.5×10¹²", "cp1252", "2e-6 and 1.5e12"),
        ("< 10⁻¹⁵ at 10⁷ cycles", "cp1252", "< 1e-15 at 1e7 cycles"),
        ("R = −1, σ ≤ 20 mm² ± 3 °C", "cp1252", "R = -1, sigma <= 20 mm² ± 3 °C"),
        ("5 μm, 20 mm², 110², 1½, ∞", "ascii", "5 um, 20 mm^2, 110^2, 1 1/2, inf"),
        ("β₁ 시편", "cp949", "β₁ 시편"),
        ("Prüfung 시", "ascii", "Prufung \\uc2dc"),
    ],
)
def test_numbers_survive_a_code_page(text, encoding, written):
    assert legible(text, encoding) == written


def test_a_redirected_command_keeps_its_exponent(new_lab):
    command = [*new_lab.program, "analyze", "interference", "--params", json.dumps(LOADS)]
    printed = subprocess.check_output(command, env=new_lab.environment | {"PYTHONIOENCODING": "cp1252"})
    assert b"1.214e-6" in printed  # Φ(−200/42.43)
    assert b"?" not in printed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_parameters_from_a_file(dogbone, tmp_path, encoding):
    (tmp_path / "my loads.json").write_text(json.dumps(LOADS, indent=1), encoding, newline="\r\n")
    printed = dogbone("analyze", "interference", "--params", f"@{tmp_path}/my loads.json", "--json").out
    assert json.loads(printed)["result"]["failure_probability"] == pytest.approx(1.2142e-6, rel=1e-4)


@pytest.mark.parametrize(
    ("params", "says"),
    [("@no.json", "Cannot read"), ("{life: weibull}", "@FILE"), ('{"g": "\\u0000"}', "not text")],
)
def test_parameters_that_cannot_be_read(dogbone, params, says):
    assert says in dogbone("analyze", "interference", "--params", params, status=2).err


def test_a_nul_in_a_workbook_is_left_out(project, dogbone, tmp_path):
    book = openpyxl.Workbook()
    for row in (["specimen", "strength", "r_x0000_ig"], ["A_x0000_1", 500, "le_x0000_ft"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    dogbone("import", tmp_path / "a.xlsx", "--project", "Wing", "--series", "S", "--type", "strength")
    test = project.series.get().tests.get()
    assert (test.specimen.identifier, test.attributes) == ("A1", {"rig": "left"})
