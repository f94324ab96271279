"""A run-out is never read as a failure in silence."""

import pytest

from dogbone.imports.reading import reusable_answers
from tests.platform.imports.reading.helpers import HEADER, asked, read, refusal, values, warned


def two_tests(header, broken, unbroken):
    # No round count, so that only the words can tell.
    return f"stress;cycles;{header}\n400;41200;{broken}\n300;7341000;{unbroken}\n"


@pytest.mark.parametrize(
    ("header", "broken", "unbroken"),
    [
        ("Result", "Broken", "not broken"),
        ("Status", "Failed.", "did not fail"),
        ("Status", "F", "S"),
        ("Status", "", "Run-Out"),
        ("Ergebnis", "Bruch", "kein Bruch"),
        ("Ergebnis", "B", "DL"),
        ("결과", "파단", "파단 없음"),
        ("파단여부", "O", "X"),
        ("censored", "0", "1.0"),
        ("event", "1", "0"),
        ("Not broken", "no", "yes"),
        ("Failed (1=yes, 0=no)", "1", "0"),
        ("Status (0=runout, 1=failure)", "1", "0"),
        ("Durchläufer", "", "x"),
        ("Bruch;Durchläufer", "x;", ";x"),
        ("Remarks", "crack at surface", "no failure"),
        ("Bemerkung", "", "ohne Bruch ausgebaut"),
        ("비고", "", "미파단"),
        ("Failure mode", "surface", "none (run-out)"),
        ("specimen", "A", "B (run-out)"),
        ("anything", "fracture", "survived"),
    ],
)
def test_outcome_words(header, broken, unbroken):
    assert values(read(two_tests(header, broken, unbroken)), "runout") == [False, True]


@pytest.mark.parametrize(
    ("header", "broken", "unbroken", "answers"),
    [
        ("censor", "1", "0", {"runout_value": "0"}),
        ("status", "1", "2", {"runout_value": "2"}),
        ("status", "fail", "pass", {"outcome:pass": "runout"}),
        ("status", "failure", "", {"outcome:(empty)": "runout"}),
        ("remarks", "", "test stopped", {"outcome:test stopped": "runout"}),
        ("remarks", "", "run-out?", {"outcome:run-out?": "runout"}),
        ("remarks", "", "N.F.", {"outcome:N.F.": "runout"}),
        ("z", "0", "1", {"use:runout": "z", "runout_value": "1"}),
    ],
)
def test_unclear_outcomes_are_asked_for(header, broken, unbroken, answers):
    text = two_tests(header, broken, unbroken)
    assert asked(read(text)) == [next(iter(answers))]
    assert values(read(text, answers=answers), "runout") == [False, True]


@pytest.mark.parametrize("cell", [">1e7", "≥ 10^7", "10 Mio (DL)", "1e7 →", "10,000,000 no failure", "10M+"])
def test_marks_in_the_cycles_cell(cell):
    assert values(read(f"stress\tcycles\n400\t41200\n300\t{cell}\n"))[1] == (300, 1e7, True)


@pytest.mark.parametrize("word", ["invalid", "grip failure", "ungültig"])
def test_an_invalid_test_is_no_failure(word):
    text = f"{HEADER}400,41200,failure\n300,51200,{word}\n"
    assert "invalid" in refusal(read(text))
    assert read(text, answers={f"outcome:{word}": "exclude"}).records[1].exclusion_reason == word


def test_contradictions_stop_the_import():
    assert asked(read(HEADER + "300,>1e7,failure\n")) == ["contradiction"]
    assert asked(read(two_tests("status;notes", "failure;", "failure;not broken"))) == ["outcomes_confirmed"]


def test_a_heading_that_names_runouts_is_not_passed_over():
    assert asked(read("stress,cycles\n400,41200\nRun-outs:\n300,7312000\n")) == ["outcomes_confirmed"]


@pytest.mark.parametrize(
    "counts", [[5000000], [2000013, 2000150], [7341000, 7341000], [8172300, 8207100, 8254700]]
)
def test_counts_that_look_like_runouts(counts):
    text = "stress,cycles\n400,41200\n" + "".join(f"300,{count}\n" for count in counts)
    assert asked(read(text)) == ["runout_limit"]
    assert not any(values(read(text, answers={"runout_limit": "none"}), "runout"))


def test_a_runout_whose_mark_was_forgotten():
    assert asked(read("stress,cycles\n400,41200\n300,>1e7\n290,1e7\n")) == ["runout_limit"]


def test_the_series_limit_decides_only_what_reaches_it():
    text = "stress,cycles\n400,41200\n300,2e6\n290,2e6\n"
    assert values(read(text, runout_limit=2e6), "runout") == [False, True, True]
    assert asked(read(text, runout_limit=1e7)) == ["runout_limit"]


def test_no_outcomes_at_all_is_said():
    assert warned(read("stress,cycles\n400,41200\n300,81200\n")) == ["no_outcomes"]


def test_a_saved_answer_does_not_explain_a_new_code():
    text = HEADER + "400,41200,0\n300,7341000,1\n300,7342000,2\n"
    assert "outcome:2" in asked(read(text, answers={"runout_value": "1"}))


def test_answers_about_one_file_are_not_reused():
    kept = {"decimal": "comma", "runout_value": "1"}
    assert reusable_answers({**kept, "outcomes_confirmed": "yes", "runout_limit": "none"}) == kept


def test_a_reversed_staircase():
    steps = [(36, 0), (35, 1), (36, 1), (37, 0), (36, 0), (35, 1), (36, 0)]
    rows = "".join(f"{load},{flag}\n" for load, flag in steps)
    assert read("stress,runout\n" + rows).ok
    assert asked(read("stress,failed\n" + rows)) == ["outcomes_confirmed"]


def test_retests():
    rows = "A,300,1e7,runout{0}\nA,400,41200,failure{0}\n"
    assert values(read("id," + HEADER + rows.format("")), "retest") == [False, True]
    assert values(read("id,stress,cycles,status,retest\n" + rows.format(",no")), "retest") == [False, False]


def test_strength_tests_that_survived():
    assert values(read("strength\n512\n>520\n", "strength"), "survived") == [False, True]
