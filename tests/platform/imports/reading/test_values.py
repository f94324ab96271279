"""Loads as labs write them, raw curves, and tests that have no result."""

import io
import math

import numpy as np
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from dogbone.imports.reading import bundle

from .helpers import LOADS, PAIRS, asked, others, read, text, values, warned, with_offers


def test_tension_and_compression_in_one_column():
    data = "strength\n-412.5\n-407.5\n611.5\n598.5\n"
    assert asked(read(data, "strength")) == ["negative"]
    reading = read(data, "strength", {"negative": "compression"})
    assert values(reading, "strength") == [412.5, 407.5, 611.5, 598.5]
    assert others(reading, "Loading") == ["compression"] * 2 + ["tension"] * 2
    assert values(read("value\n-1.2\n0.1\n-0.4\n1.5\n0.8\n", "strength"), "strength")[0] == -1.2


@pytest.mark.parametrize(("header", "other"), [("min stress", 0.1), ("mean stress", 0.55), ("R", None)])
def test_a_maximum_and_one_more_give_the_cycle(header, other):
    data = text(
        [
            ["max stress [MPa]", header, "cycles"],
            *([s, round(s * other, 4) if other else 0.1, n] for s, n in PAIRS),
        ]
    )
    assert values(read(data), "stress") == LOADS
    assert others(read(data), "R") == ["0.1"] * 8
    assert others(read(data), "Amplitude (derived) [MPa]")[0] == "189"
    as_range = read(data, measure="range")
    assert values(as_range, "stress") == pytest.approx([0.9 * load for load in LOADS])
    assert others(as_range, "max stress [MPa]")[0] == "420"
    assert "derived" in warned(as_range)


def test_in_compression_the_larger_peak_is_the_load():
    reading = read(text([["max stress", "min stress", "cycles"], *([-s / 10, -s, n] for s, n in PAIRS)]))
    assert values(reading, "stress") == LOADS
    assert (set(others(reading, "R")), set(others(reading, "Loading"))) == ({"10"}, {"compression"})


def test_under_a_constant_mean_the_ratio_is_no_condition():
    reading = read(text([["stress amplitude", "mean stress", "cycles"], *([s, 100, n] for s, n in PAIRS)]))
    assert (others(reading, "R")[0], others(reading, "R (derived)")[0]) == (None, "-0.62")


@pytest.mark.parametrize(
    ("headers", "sizes", "area"),
    [
        (["Width [mm]", "Thickness [mm]"], lambda n: [10 + n, 2], lambda n: 20 + 2 * n),
        (["d0 (mm)"], lambda n: [5 + n], lambda n: math.pi / 4 * (5 + n) ** 2),
        (["Area (in²)"], lambda n: [(n + 1) / 10], lambda n: (n + 1) * 64.516),
    ],
)
def test_a_force_over_its_section(headers, sizes, area):
    data = text([["Fmax [N]", *headers], *([f"{(500 + n) * area(n):.4f}", *sizes(n)] for n in range(6))])
    assert values(read(data, "strength"), "strength") == pytest.approx([500 + n for n in range(6)])
    assert (
        read(data, "strength", {"section": "force"}).quantity
        == read(data, "strength", unit="kN").quantity
        == "force"
    )


def test_a_bent_specimen_is_not_divided_unasked():
    rows = [[500 * (10 + n), 10 + n, 2, 40] for n in range(6)]
    assert asked(
        read(text([["Load [N]", "Width [mm]", "Thickness [mm]", "Span [mm]"], *rows]), "strength")
    ) == ["section"]


def percent_xlsx(header, code):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [header, "cycles"])
        sheet.write_row(1, 0, [0, 41200])
        sheet.write_formula(1, 0, "=0.01234", book.add_format({"num_format": code}), 0.01234)
    return file.getvalue()


def percent_xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Tests")
    for row, column, cell in ((1, 1, "strain"), (1, 2, "cycles"), (2, 2, 41200)):
        sheet.write(row, column, cell)
    sheet.write(2, 1, 0.01234, xlwt.easyxf(num_format_str="0.00%"))
    book.save(file)
    return file.getvalue()


def percent_ods():
    book, table, file = OpenDocumentSpreadsheet(), Table(name="Tests"), io.BytesIO()
    for cells in ([("string", "strain"), ("string", "cycles")], [("percentage", 0.01234), ("float", 41200)]):
        table.addElement(row := TableRow())
        for kind, value in cells:
            row.addElement(
                cell := TableCell(valuetype=kind, **({} if kind == "string" else {"value": value}))
            )
            cell.addElement(P(text=str(value)))
    book.spreadsheet.addElement(table)
    book.write(file)
    return file.getvalue()


def test_cells_shown_as_percent():
    for data in (
        percent_xlsx("strain (%)", "0.00%"),
        percent_xlsx("strain", "0.000 %"),
        percent_xls(),
        percent_ods(),
    ):
        assert (values(read(data), "stress"), read(data).unit) == ([1.234], "%")
    assert values(read(percent_xlsx("strain (%)", '0.00"%"')), "stress") == [0.01234]
    assert values(read(percent_xlsx("mu_total", "0%"), "friction"), "mu_total") == [0.01234]


def curve(peak, headers=("Time (s)", "Force (kN)"), sign=1):
    return text([headers, *([n / 10, round(sign * peak * math.sin(n * math.pi / 40), 4)] for n in range(30))])


@pytest.mark.parametrize(
    ("headers", "sign"), [(("Weg", "Kraft"), 1), (("strain", "stress"), -1), (("u", "v"), 1)]
)
def test_a_curve_in_other_words(headers, sign):
    assert values(with_offers(curve(2.5, headers, sign), "strength"), "strength") == [2.5]


def test_sorted_results_are_no_curve():
    assert (
        len(
            values(
                read(text([["No.", "strength"], *([n, 5 + n * n / 2] for n in range(1, 40))]), "strength"),
                "strength",
            )
        )
        == 39
    )


def to_the_break(first):
    """A simulated record that stops at its peak of 900."""
    strains = first + np.linspace(0, 1, 120) ** 1.2
    return (strains / 50).round(6), (900 * np.tanh(strains) / np.tanh(strains[-1])).round(2)


@pytest.mark.parametrize("gauge", ["exx--1", "CH2", "LVDT"])
def test_a_curve_that_stops_at_its_peak_beside_a_gauge_of_any_name(gauge):
    data = text([[gauge, "Load"], *np.column_stack(to_the_break(0.004)).tolist()])
    assert values(with_offers(data, "strength"), "strength") == [900]


def test_a_load_that_rises_from_zero_alone_is_a_curve():
    data = text([["Load"], *([load] for load in to_the_break(0)[1].tolist())])
    assert values(with_offers(data, "strength"), "strength") == [900]


@pytest.mark.parametrize("seed", range(5))
def test_a_curve_beside_a_noisy_displacement(seed):
    travel = np.linspace(0, 1, 180) + np.random.default_rng(seed).normal(0, 0.02, 180)
    rows = np.column_stack([travel, np.linspace(-30, 530, 180)]).round(3).tolist()
    assert values(with_offers(text([["Displacement", "Load"], *rows]), "strength"), "strength") == [530]


@pytest.mark.parametrize("seed", range(5))
def test_sorted_results_beside_their_ranks_or_after_a_zero_are_no_curve(seed):
    rng = np.random.default_rng(seed)
    wide, ranks = np.sort(rng.lognormal(5, 1.3, 60)), (np.arange(60) + 0.7) / 60.4
    ranked = [["strength", "F"], *np.column_stack([wide, ranks]).round(2).tolist()]
    zeroed = [["strength"], [0], *np.sort(rng.normal(500, 30, (59, 1)), axis=0).round(1).tolist()]
    for rows in (ranked, zeroed):
        assert len(values(read(text(rows), "strength"), "strength")) == 60


@pytest.mark.parametrize("header", ["Strain at break", "elongation_at_failure", "Bruchdehnung"])
def test_sorted_results_beside_their_strains_at_break_are_no_curve(header):
    strengths = np.sort(np.random.default_rng(0).lognormal(6, 0.3, 80))
    rows = np.column_stack([strengths / 2000, strengths]).round(3).tolist()
    assert len(values(read(text([[header, "strength (MPa)"], *rows]), "strength"), "strength")) == 80


def test_many_curves_at_once():
    name, data = bundle((f"S{peak}.csv", curve(peak).encode()) for peak in (2, 3, 4))
    reading = with_offers(data, "strength", name)
    assert [(record.specimen, record.values["strength"]) for record in reading.records] == [
        ("S2", 2),
        ("S3", 3),
        ("S4", 4),
    ]
    assert values(with_offers(curve(2) + curve(3), "strength"), "strength") == [2, 3]


@pytest.mark.parametrize(
    ("row", "state"),
    [
        ("B,300,3200000,running,", "running"),
        ("B,300,1200,abgebrochen,", "aborted"),
        ("B,300,,,in progress", "running"),
        ("B,300,tbd,,", "planned"),
        ("B,300,,,", "planned"),
        ("B,,,,", "planned"),
    ],
)
def test_rows_that_are_no_results_yet(row, state):
    reading = read(f"id,stress,cycles,status,notes\nA,400,41200,failure,\n{row}\n")
    assert values(reading) == [(400, 41200, False)]
    assert [(record.specimen, record.state) for record in reading.unfinished] == [("B", state)]


def test_aborted_at_the_longest_count_may_be_a_runout():
    data = "stress,cycles,status\n400,41200,Bruch\n300,1e7,abgebrochen\n"
    assert asked(read(data)) == ["outcome:abgebrochen"]
    assert values(read(data, answers={"outcome:abgebrochen": "runout"}), "runout") == [False, True]
    assert len(read(data, answers={"outcome:abgebrochen": "aborted"}).unfinished) == 1
