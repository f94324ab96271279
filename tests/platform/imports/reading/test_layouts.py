"""Tables as they are laid out, and the ways to say how."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from .helpers import (
    LOADS,
    PAIRS,
    TESTS,
    asked,
    case,
    others,
    read,
    refusal,
    text,
    values,
    warned,
    with_offers,
    xlsx,
)

HEAD = ["stress", "cycles"]
STRENGTHS = [621.9, 618.0, 629.6, 601.3, 612.0, 640.4]
PROSE = (
    "Fatigue tests of a steel, run in 2019 at 23 C.\nThe stress is in MPa, and the life was counted in "
    "cycles.\n"
)


@pytest.mark.parametrize(
    ("above", "between"),
    [
        ("% run 4\n% stress cycles\n", " "),
        ("// stress cycles\n", " "),
        ("! stress\tcycles\n", "\t"),
        ("# rig 2\n# stress,cycles\n", ","),
        ("# stress, cycles\n", " "),
        ("# Columns: stress cycles\n", "\t"),
        ("# column 1: stress\n# column 2: cycles to failure\n", " "),
        (PROSE + "stress cycles\n", " "),
        (PROSE + "\nstress,cycles\n", ","),
        (PROSE + "  1. stress\n  2. cycles to failure\nSkip 7 lines\n  X   Y\n -------\n", "  "),
        ("stress,cycles\nThe largest stress of a cycle,Counted until the specimen broke\n", ","),
    ],
)
def test_what_stands_above_the_tests(above, between):
    assert values(read(above + text(PAIRS, between))) == TESTS


def test_transposed_tables():
    sideways = [["Series 4"], ["Stress", "MPa", *LOADS], ["Cycles", "", *(n for _s, n in PAIRS)]]
    assert values(read(text(sideways))) == values(read(xlsx(Tests=sideways))) == TESTS
    assert values(read("512.5,498.5,505.5\n", "strength", {"orientation": "columns"}), "strength") == [
        512.5,
        498.5,
        505.5,
    ]


@pytest.mark.parametrize(
    ("titles", "column", "cells"),
    [
        (["R = -1", "R=0.1"], "R", ["-1", "0.1"]),
        (["20 °C", "350 °C"], "Temperature", ["20 °C", "350 °C"]),
        (["As built", "Machined"], "Condition", ["As built", "Machined"]),
        (["Batch A", "Batch B"], "Batch", ["A", "B"]),
        (["Peened (R = -1)", "Peened (R = 0)"], "R", ["-1", "0"]),
    ],
)
@pytest.mark.parametrize("layout", ["repeated header", "one header", "side by side"])
def test_blocks_keep_their_titles(titles, column, cells, layout):
    first, second = titles
    rows = {
        "repeated header": [[first], HEAD, *PAIRS, [], [second], HEAD, *PAIRS[:5]],
        "one header": [HEAD, [first], *PAIRS, [second], *PAIRS[:5]],
        "side by side": [
            [first, "", "", second],
            [*HEAD, "", *HEAD],
            *([*p, "", *p] for p in PAIRS[:5]),
            *PAIRS[5:],
        ],
    }[layout]
    for data in (text(rows, ";"), xlsx(Tests=rows)):
        assert values(read(data)) == TESTS + TESTS[:5]
        assert others(read(data), column) == [cells[0]] * 8 + [cells[1]] * 5


def test_titles_in_the_headers_or_that_give_the_load():
    heads = ["Stress R=-1", "Cycles R=-1", "Stress R=0.1", "Cycles R=0.1"]
    assert (
        others(read(text([heads, *(p + p[:1] + [p[1] // 2] for p in PAIRS)])), "R")
        == ["-1"] * 8 + ["0.1"] * 8
    )
    levels = "cycles\nStress = 420 MPa\n43092\n48271\nStress = 380 MPa\n137074\n153398\n"
    assert values(read(levels)) == values(read("420 MPa,380 MPa\n43092,137074\n48271,153398\n")) == TESTS[:4]


def test_a_remark_between_tests_starts_no_block():
    assert set(
        others(read(text([["Series 4"], HEAD, *PAIRS[:4], ["second day"], *PAIRS[4:]])), "Condition")
    ) == {None}


def test_one_column_for_each_group():
    rows = [[512.5, 471.5], [498.5, 480.5], [505.5, ""]]
    reading = read(text([["Batch 1", "Batch 2"], *rows]), "strength")
    assert values(reading, "strength") == [512.5, 498.5, 505.5, 471.5, 480.5]
    assert others(reading, "Batch") == list("11122")
    reading = with_offers(text([["wet [MPa]", "dry [MPa]"], *rows]), "strength")
    assert (others(reading, "Condition"), reading.unit) == (["wet"] * 3 + ["dry"] * 2, "MPa")
    [question] = read(text([["Rp", "Rx"], *rows[:2]]), "strength").questions
    assert not question.suggestion


@pytest.mark.parametrize(
    "tail",
    [
        [["Śr.", 620.5], ["Odch.", 13.6]],
        [["μ", 620.53]],
        [["", 620.5], ["", 13.6]],
        [["x̄", 620.5], ["lo", 601.3], ["hi", 640.4]],
    ],
)
def test_summary_rows_by_their_values(tail):
    rows = [["id", "Rm"], *([f"P{n}", value] for n, value in enumerate(STRENGTHS))]
    assert values(read(text(rows + tail), "strength"), "strength") == STRENGTHS
    assert len(read(text([*rows, ["spare", 615.2]]), "strength").records) == 7


def test_the_last_rows_of_a_bare_column():
    def column(*tail):
        return text([["strength"], *([value] for value in (*STRENGTHS, *tail))])

    for tail in ([3723.2], [620.5, 13.6], [620.5333]):
        assert values(read(column(*tail), "strength"), "strength") == STRENGTHS
    assert asked(read(column(620.5), "strength")) == ["row:8"]
    assert len(read(column(620.5), "strength", {"row:8": "test"}).records) == 7


@pytest.mark.parametrize(
    "summary", [[["", "Rm"], ["Mean", 620.5], ["SD", 13.6]], [["Lot", "Rm"], ["A", 623.2], ["B", 617.9]]]
)
def test_a_summary_sheet_is_passed_over(summary):
    tests = [["Lot", "Rm"], *(["AB"[n // 3], value] for n, value in enumerate(STRENGTHS))]
    assert values(read(xlsx(One=summary, Two=tests), "strength"), "strength") == STRENGTHS


def test_the_user_sets_the_layout():
    data = text(
        [
            ["x", "load", "life"],
            ["y", 1, 2],
            ["", "Stress", "Cycles"],
            ["", "ksi", ""],
            *(["z", *p] for p in PAIRS),
            ["", 9, 9],
        ]
    )
    reading = read(data, answers={"cells": "B3:C12", "header_rows": "3-4", "skip_rows": "6-7"}, unit="ksi")
    assert values(reading) == [TESTS[0], *TESTS[3:]]
    assert "rows_outside_range" in warned(reading)
    assert "no range" in refusal(read(data, answers={"cells": "B3"}))


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([HEAD, [420, "43O92"], *PAIRS[1:]], "B2"),
        ([["stress", *LOADS], ["cycles", "43O92", *(p[1] for p in PAIRS[1:])]], "B2"),
    ],
)
def test_a_cell_is_corrected_where_its_error_points(rows, cell):
    assert [problem.cell for problem in read(text(rows)).problems] == [cell]
    assert values(read(text(rows), answers={f"cell:{cell}": "43092"})) == TESTS


def test_remembered_corrections_touch_only_the_same_row():
    rows = [HEAD, [420, "43O92"], [1, 1], *PAIRS[1:]]
    answers = {"cell:B2": "43092", "skip_rows": "3"}
    answers |= read(text(rows), answers=answers).fingerprints
    assert values(read(text([["Series 4"], *rows]), answers=answers)) == TESTS
    assert values(read(text([HEAD, *PAIRS[::-1]]), answers=answers)) == TESTS[::-1]


def test_a_wrong_layout_is_named_once():
    [problem] = read(text([HEAD, *([s, "see report"] for s in LOADS)])).problems
    assert "layout" in problem.message


WORDS = (
    "||stress|cycles|strength|status|Time|Force (kN)|Area (mm2)|R|min stress|max stress|qty|R = -1|Batch 1"
    "|Batch 2|420 MPa|%|#|=|mean|planned|runout|1. load|-|MPa|0|1|2|-420|420|380|43092|1e7|>5|1,234|1e308|0.1"
)
CELLS = st.sampled_from(WORDS.split("|"))
ANSWERS = st.dictionaries(
    st.sampled_from(
        [
            "header_rows",
            "cells",
            "orientation",
            "skip_rows",
            "cell:B2",
            "row:2",
            "curve",
            "use:strength",
            "section",
            "blocks",
            "negative",
            "measure",
        ]
    ),
    st.sampled_from(
        [
            "1",
            "2-3",
            "none",
            "B2:C",
            "2:5",
            "columns",
            "skip",
            "test",
            "planned",
            "peak",
            "all",
            "stress",
            "apart",
            "compression",
            "range",
        ]
    ),
    max_size=2,
)
FILES = [
    "stacked_blocks.csv",
    "raw_curve.csv",
    "transposed.csv",
    "load_and_area.csv",
    "compression_fatigue.csv",
    "summary_rows.csv",
    "unfinished_rows.csv",
]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.one_of(st.lists(st.lists(CELLS, max_size=6), max_size=10), st.sampled_from(FILES)),
    st.lists(st.tuples(st.integers(0, 30), st.integers(0, 5), CELLS), max_size=5),
    st.sampled_from([";", " ", "\t"]),
    st.sampled_from(["fatigue", "strength", "friction"]),
    ANSWERS,
)
def test_any_layout_gives_tests_or_a_message(rows, edits, between, test_type, answers):
    if isinstance(rows, str):
        rows = [line.split(",") for line in case(rows).decode().splitlines()]
    rows = [list(row) for row in rows]
    for row, column, cell in edits if rows else ():
        rows[row % len(rows)][column : column + 1] = [cell]
    reading = read(text(rows, between), test_type, answers)
    assert reading.records or reading.unfinished or not reading.ok
    assert all(0 < record.values.get("stress", 1) < float("inf") for record in reading.records)


@pytest.mark.parametrize("cell", ["about 621.9", "see the report"])
def test_a_first_test_with_words_for_its_value_is_no_description(cell):
    assert (
        read(f"Specimen,Rm (MPa),Batch\nP1,{cell},A\nP2,618.5,A\nP3,629.6,B\n", "strength").problems[0].row
        == 2
    )


def test_a_row_of_units_may_repeat_the_headers():
    reading = read("strength [MPa],width (mm)\nMPa,mm\n510,2.5\n530,2.6", "strength")
    assert (reading.unit, reading.records[0].attributes) == ("MPa", {"width (mm)": "2.5"})
