"""Simulated files, each of a kind that labs keep."""

import pytest

from .helpers import asked, case, others, read, values, with_offers


@pytest.mark.parametrize(
    ("name", "tests", "runouts", "first"),
    [
        ("lower_load.csv", 16, 4, 420),
        ("plural_header.csv", 16, 4, 420),
        ("group_as_id.csv", 16, 4, 300),
        ("comment_header.dat", 16, 4, 420),
        ("described_header.xlsx", 16, 4, 420),
        ("compression_fatigue.csv", 16, 4, 420),
        ("unfinished_rows.csv", 12, 3, 420),
        ("transposed.csv", 12, 3, 420),
        ("percent_format.xlsx", 16, 4, 0.84),
        ("stacked_blocks.csv", 16, 4, 420),
        ("quantity_column.csv", 29, 20, 420),
    ],
)
def test_fatigue_files_need_no_answer(name, tests, runouts, first):
    reading = read(case(name))
    assert (len(reading.records), sum(values(reading, "runout"))) == (tests, runouts)
    assert values(reading, "stress")[0] == first
    assert not any(values(reading, "retest"))


@pytest.mark.parametrize(
    ("name", "tests", "first"),
    [
        ("prose_above.dat", 14, 312.3),
        ("compression_strength.csv", 12, 412.5),
        ("load_and_area.csv", 12, 12709 / 26.92),
        ("summary_rows.csv", 10, 621.9),
    ],
)
def test_strength_files_need_no_answer(name, tests, first):
    reading = read(case(name), "strength")
    assert (len(reading.records), reading.unit) == (tests, "MPa")
    assert values(reading, "strength")[0] == pytest.approx(first)


def test_the_offered_answers_are_right():
    [question] = read(case("ragged_stops.csv")).questions
    assert (question.suggestion, question.effect) == ("10000000", "5 run-outs, in rows 16 to 20")
    assert sum(values(with_offers(case("ragged_stops.csv")), "runout")) == 5
    assert sum(values(with_offers(case("coded_outcome.csv")), "runout")) == 4
    assert values(with_offers(case("raw_curve.csv"), "strength"), "strength") == [2.411]


def test_what_the_files_say_besides_is_kept():
    assert others(read(case("stacked_blocks.csv")), "R") == ["-1"] * 8 + ["0.1"] * 8
    assert set(others(read(case("compression_fatigue.csv")), "Loading")) == {"compression"}
    assert set(others(read(case("group_as_id.csv")), "Sample")) == {"As built"}
    unfinished = read(case("unfinished_rows.csv")).unfinished
    assert [(r.specimen, r.state, r.values["stress"]) for r in unfinished] == [
        ("A90", "aborted", 380),
        ("A91", "planned", 320),
    ]


def test_a_contradiction_is_settled_either_way():
    data = case("marker_contradicts.csv")
    assert asked(read(data)) == ["contradiction"]
    assert not read(data).questions[0].suggestion
    assert values(read(data, answers={"contradiction": "mark"}), "runout")[-1]
    assert not values(read(data, answers={"contradiction": "outcome"}), "runout")[-1]
