"""Columns are judged by their values, and an answer is offered only where those are clear."""

import pytest

from .helpers import LIVES, LOADS, PAIRS, TESTS, asked, others, read, text, values, warned, with_offers


@pytest.mark.parametrize(
    "header", [["Napięcie", "Trwałość"], ["stress", "durée"], ["niveau d'essai", "Nf"], None]
)
def test_unknown_headers_over_loads_and_lives(header):
    reading = read(text([header, *PAIRS] if header else PAIRS))
    assert values(reading) == TESTS
    assert "column_by_values" in warned(reading)


def test_two_columns_that_could_be_the_load_get_no_offer():
    [question] = read(text([["p", "q", "cycles"], *([s, s / 10, n] for s, n in PAIRS)])).questions
    assert (question.key, question.suggestion) == ("use:stress", "")


@pytest.mark.parametrize(
    "header", ["lower load", "valley stress", "Unterlast", "S min", "mean force", "Fmin"]
)
def test_a_minimum_or_mean_is_never_taken_unasked(header):
    assert asked(read(text([[header, "cycles"], *PAIRS]))) == ["use:stress"]
    assert values(read(text([[header, "P", "cycles"], *([s / 10, s, n] for s, n in PAIRS)]))) == TESTS


def test_an_unknown_word_for_the_lesser_load():
    assert asked(read(text([["floor load", "top", "cycles"], *([s / 10, s, n] for s, n in PAIRS)]))) == [
        "use:stress"
    ]


@pytest.mark.parametrize("header", ["stress_cluster_number", "stress step", "load level"])
def test_the_numbers_of_levels_are_no_load(header):
    rows = [[(460 - s) // 40, s, n] for s, n in PAIRS]
    assert values(read(text([[header, "stress_max", "cycles"], *rows]))) == TESTS


@pytest.mark.parametrize(
    ("header", "failed", "unbroken"), [("x", 0, 1), ("code", "A", "B"), ("Fracture site", "surface", "-")]
)
def test_an_entry_that_follows_the_long_lives(header, failed, unbroken):
    data = text([["stress", "cycles", header], *([s, n, unbroken if s == 300 else failed] for s, n in PAIRS)])
    assert values(with_offers(data), "runout") == [load == 300 for load in LOADS]
    assert not any(values(read(data, answers={"use:runout": "none"}), "runout"))


def test_a_flag_under_an_outcome_header_is_offered_by_the_lives():
    data = text([["stress", "cycles", "status"], *([s, n, 1 + (s == 300)] for s, n in PAIRS)])
    assert values(with_offers(data), "runout") == [load == 300 for load in LOADS]


@pytest.mark.parametrize(
    ("counts", "offer"),
    [
        ([5000013, 5000150, 2000000], "5000000"),
        ([9999987, 10000004, 10000210], "9999987"),
        ([2e6, 2e6, 2e6, 1e7, 1e7], "2000000"),
        ([3e6, 3e6, 3e6, 4618000, 1e7, 1e7], ""),
        ([23400000, 87100000, 412000000], ""),
    ],
)
def test_the_limit_that_is_offered(counts, offer):
    [question] = read(text([["stress", "cycles"], *PAIRS[:6], *([280, int(n)] for n in counts)])).questions
    assert (question.key, question.suggestion) == ("runout_limit", offer)


def test_logarithms_under_a_plain_header_are_asked_about():
    data = text([["stress", "Ncycles"], *([s, 4.11 + i / 3.3] for i, s in enumerate(LOADS))])
    assert asked(read(data)) == ["counts"]
    assert values(read(data, answers={"counts": "log10"}), "cycles")[0] == pytest.approx(10**4.11)
    assert values(read(data, answers={"counts": "millions"}), "cycles")[0] == 4.11e6


def test_the_logarithm_of_one_cycle_is_no_error():
    data = text([["stress", "Ncycles"], [900, 0], *([s, 4.11 + i / 3.3] for i, s in enumerate(LOADS))])
    assert (asked(read(data)), read(data).problems) == (["counts"], [])
    assert values(read(data, answers={"counts": "log10"}), "cycles")[0] == 1
    assert [problem.row for problem in read(data, answers={"counts": "millions"}).problems] == [2]


def test_a_specimen_that_is_stepped_up_stays_one_specimen():
    steps = [["A", 200 + 20 * step, 1e7, "runout"] for step in range(5)] + [["A", 300, 81200, "failure"]]
    assert (
        values(read(text([["specimen", "stress", "cycles", "status"], *steps])), "retest")
        == [False] + [True] * 5
    )


def test_labels_of_groups_among_strengths():
    reading = read(
        text([["Sample", "UTS"], *([name, 500 + n] for name in ("cast", "forged") for n in (1, 7, 4))]),
        "strength",
    )
    assert others(reading, "Sample") == ["cast"] * 3 + ["forged"] * 3
    assert not any(record.specimen for record in reading.records)


@pytest.mark.parametrize("header", ["Count", "No. of specimens", "Häufigkeit"])
def test_a_row_of_several_runouts(header):
    reading = read(f"id,stress,cycles,status,{header}\nA,400,41200,failure,1\nB,295,1e7,runout,2\n")
    assert [record.specimen for record in reading.records] == ["A", "B (1)", "B (2)"]


def test_a_count_beside_failures_or_under_an_unknown_header_is_asked_about():
    means = "strength,number of specimens\n512,5\n498,6\n"
    assert asked(read(means, "strength")) == ["use:count"]
    assert len(read(means, "strength", {"use:count": "none"}).records) == 2
    assert len(read(means, "strength", {"use:count": "number of specimens"}).records) == 11
    rows = [[s, n, "failure", 1] for s, n in zip(LOADS, LIVES, strict=True)] + [[280, 1e7, "runout", 6]]
    assert asked(read(text([["stress", "cycles", "status", "sztuk"], *rows]))) == ["use:count"]
    assert "more rows" in read("stress,cycles,status,qty\n295,1e7,runout,900000000\n").problems[0].message
