"""Finding the table in text, in workbooks, in the grid and in Dogbone's own export."""

import csv
import io
import zipfile
from datetime import date

import pytest
import xlwt
from odf import opendocument, table

from dogbone.imports.reading import MAX_FILE_BYTES, MAX_PROBLEMS, limits, read_rows
from tests.platform.imports.reading.helpers import HEADER, asked, read, refusal, values, xlsx

TWO = [(400, 41200, False), (300, 1e7, True)]
ROWS = [["stress", "cycles", "runout"], *TWO]


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nstress;cycles;status\n400;41200;failure\n300;1e7;runout",
        f"# rig 2, 30 Hz\nStress ratio,-1\n\n{HEADER}400,41200,failure\n{HEADER}300,1e7,runout\n"
        "Mean,350,,\nTested by Kim\n",
        "Stress,,Cycles,Result\namplitude,mean,,\nMPa,MPa,-,\n400,0,41200,broken\n300,0,1e7,intact\n",
        "Test stress   Note     Cycles     Status\n400           a pore   41200      failure\n"
        "300                    10000000   run out\n",
        "# stress [MPa] cycles status\n400 41200 failure\n300 1e7 run out\n",
        "| stress | cycles | status |\n|---|---|---|\n| 400 | 41200 | failure |\n| 300 | 1e7 | runout |\n",
        "id,stress,cycles,status\r#1,400,41200,failure\r#2,300,1e7,runout\r#3,,,\r",
    ],
)
def test_layouts(text):
    assert values(read(text)) == TWO


@pytest.mark.parametrize(
    "text",
    [
        "512.5\n498\n",
        "512,5\n498\n",
        "Tensile strength, MPa\n512,5\n498\n\nTested by Kim\n",
        "Specimen,Result\nA,512.5\nB,498\nMean (n=2),505\nSD,7\n",
        "operator,id,Rm\nMax,A,512.5\nMax,B,498\n,Average,505\n",
    ],
)
def test_strength_layouts(text):
    assert values(read(text, "strength"), "strength") == [512.5, 498]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "empty"),
        (HEADER, "no tests"),
        (HEADER + "400,41,200,failure\n", "quotation marks"),
        ("stress,cycles,notes\n400,41,200,\n300,800,\n", "quotation marks"),
        ('stress,cycles,notes\n400,41200,"deep\n300,1e7,runout\n', "does not close"),
        ('stress,cycles,notes\n400,41200,"\n300,1e7,runout\n290,51200,"\n', "does not close"),
        (f"stress,cycles\n400,41200\n390,51200\n\n{HEADER}300,1e7,runout\n", "both start a table"),
        (b"%PDF-1.7", "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
    ],
)
def test_refusals_name_the_cause(data, cause):
    assert cause in refusal(read(data))


@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        ("cp1252", "Oberfläche, 20 °C"),
        ("cp949", "표면에서 시작"),
        ("cp932", "表面のきず"),
        ("cp1251", "Дефект поверхности"),
        ("gbk", "表面有缺陷"),
        ("utf-16-be", "σ"),
    ],
)
def test_encodings(encoding, note):
    assert read(f"strength;notes\n512;{note}\n".encode(encoding), "strength").records[0].notes == note


def test_an_unclear_encoding_is_asked_for():
    data = "strength;notes\n512;pęknięcie łba\n".encode("cp1250")
    assert asked(read(data, "strength")) == ["encoding"]
    assert read(data, "strength", {"encoding": "cp1250"}).records[0].notes == "pęknięcie łba"


def ods(rows, gap=0):
    document = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="Tests")
    for cells in rows:
        row = table.TableRow(numberrowsrepeated=gap or 1)
        for cell in cells:
            value = {"valuetype": "string", "stringvalue": str(cell)}
            row.addElement(table.TableCell(numbercolumnsrepeated=min(gap, 5000) or 1, **value))
        sheet.addElement(row)
    document.spreadsheet.addElement(sheet)
    file = io.BytesIO()
    document.write(file)
    return file.getvalue()


def test_xls_and_ods():
    workbook, file = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("Tests")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    workbook.save(file)
    assert values(read(file.getvalue())) == values(read(ods(ROWS))) == TWO


def test_several_sheets_with_tests():
    data = xlsx(Notes=[["R = -1"]], Steel=ROWS, Alloy=ROWS[:2])
    assert [answer for answer, _label in read(data).questions[0].choices] == ["Steel", "Alloy"]
    assert values(read(data, answers={"sheet": "alloy"})) == TWO[:1]


def test_a_stored_number_is_not_ambiguous():
    assert values(read(xlsx(Tests=[["strength"], [1.901], [980]]), "strength"), "strength") == [1.901, 980]


def test_a_merged_outcome_holds_for_all_its_rows():
    rows = [["stress", "cycles", "remarks"], [400, 41200], [300, 7341000], [290, 7352000]]
    data = xlsx(lambda sheet: sheet.merge_range("C3:C4", "run-out"), Tests=rows)
    assert values(read(data), "runout") == [False, True, True]


def test_an_error_cell_is_not_an_empty_one():
    data = xlsx(lambda sheet: sheet.write_formula("C2", "=NA()", None, "#N/A"), Tests=ROWS)
    assert [(problem.row, problem.value) for problem in read(data).problems] == [(2, "#N/A")]


def test_text_limits(monkeypatch):
    assert "50 MB" in refusal(read(b"1" * (MAX_FILE_BYTES + 1)))
    assert "more columns" in refusal(read(HEADER + "1," * 300))
    assert "longer than" in refusal(read(f"{HEADER}400,41200,{'x' * 10_001}"))
    assert "at most 100" in refusal(read(f"id,{HEADER}{'x' * 101},400,41200,failure"))
    assert len(read(HEADER + "4OO,41200,failure\n400,41200,failure\n" * 1500).problems) == MAX_PROBLEMS + 1
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    assert read(HEADER + "400,41200,failure\n" * 5).ok
    assert "more rows" in refusal(read(HEADER + "400,41200,failure\n" * 6))


def test_workbook_limits(monkeypatch):
    assert "more cells" in refusal(read(xlsx(lambda sheet: sheet.write("XFD1048576", 1), Tests=ROWS)))
    assert "more cells" in refusal(read(ods(ROWS[:1], gap=1_000_000)))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", b" " * 2**21)
    assert "unpacks" in refusal(read(file.getvalue()))


def test_the_grid():
    header = ["specimen", "stress", "cycles", "runout"]
    assert values(read_rows(header, [["Total", "1.901", "41,200", "no"]], "fatigue")) == [
        (1.901, 41200, False)
    ]
    rows = [
        ["", "400", "41200", ""],
        ["", "", "", ""],
        ["", "300", ">1e7", ""],
        ["", "x", "5", "maybe"],
        ["A", "", "5", "yes"],
    ]
    reading = read_rows(header, rows, "fatigue")
    assert [(p.row, p.column) for p in reading.problems] == [
        (1, "runout"),
        (4, "stress"),
        (4, "runout"),
        (5, "stress"),
    ]
    assert [(record.row, record.values["runout"]) for record in reading.records] == [(3, True)]
    assert not reading.questions


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_reads_back(form):
    header = "order,specimen,maximum force [kN],cycles,status,retest,tested_on,notes,exclusion_reason"
    quote = "'" if form == "csv" else ""
    rows = [
        [*header.split(","), "Max stress", "Date"],
        [
            1,
            "Total",
            1.901,
            1e7,
            "failure",
            "no",
            "2026-03-04",
            quote + "=no failure",
            "",
            quote + "-1",
            "spring",
        ],
        [2, "# 2", 980, 1200, "runout", "no", "", "two,\nlines", "slipped", "", ""],
        [3, "# 2", 990, "", "failure", "no", "", quote + "'quoted'", "", "", ""],
    ]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    reading = read(text.getvalue().encode("utf-8-sig") if form == "csv" else xlsx(Tests=rows))
    assert values(reading) == [(1.901, 1e7, False), (980, 1200, True), (990, None, False)]
    assert not any(values(reading, "retest"))
    assert (reading.unit, reading.quantity, reading.measure) == ("kN", "force", "maximum")
    assert [record.notes for record in reading.records] == ["=no failure", "two,\nlines", "'quoted'"]
    assert reading.records[0].attributes == {"Max stress": "-1", "Date": "spring"}
    assert reading.records[0].tested_on == date(2026, 3, 4)
