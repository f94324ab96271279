"""Seeded property tests of the number and table readers."""

import csv
import io
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dogbone.imports.reading import FIELDS
from dogbone.imports.reading.numerals import parse_numeral
from tests.platform.imports.reading.helpers import INPUTS, asked, read, refusal, values

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
# (decimal mark, thousands mark)
styles = st.sampled_from(
    [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0"), (",", "\u202f")]
)
amounts = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places), st.integers(1, 10**8), st.integers(0, 5)
)
tests = st.lists(st.tuples(amounts, st.integers(1, 10**9), st.booleans()), min_size=1, max_size=8)


def spell(number, style):
    return f"{Decimal(number):,f}".translate({ord("."): style[0], ord(","): style[1]})


def mark_of(style):
    return "point" if style[0] == "." else "comma"


@seeded
@given(amounts, styles, st.integers(0, 6))
def test_a_number_reads_back_exactly(number, style, power):
    assert parse_numeral(spell(number, style)).value(mark_of(style), power) == float(number.scaleb(power))


@pytest.mark.parametrize(
    "text", ["1e7", "1E+07", "10^7", "1.0×10⁷", "1,0 x 10^7", "１０００００００", "1,00,00,000", "10’000’000"]
)
def test_ten_million(text):
    assert parse_numeral(text).value() == 1e7


@pytest.mark.parametrize(
    "text", ["1,23,4", "1.2.3", "12 34", "4OO", "nan", "inf", "1e999", "400-410", "<400", "1e", "2026-03-04"]
)
def test_what_is_no_number(text):
    assert "number" in refusal(read(f"id;strength\nA;512\nB;{text}\n", "strength")).replace(
        "value is missing", "number"
    )


@pytest.mark.parametrize("text", ["strength\n1,234\n", "id;strength\nA;1.234\n", "strength\n1.020\n980\n"])
def test_an_ambiguous_mark_is_asked_for(text):
    assert asked(read(text, "strength")) == ["decimal"]


@seeded
@given(
    tests,
    styles,
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.permutations(range(4)),
    st.sampled_from([("failure", "runout"), ("Bruch", "Durchläufer"), ("파단", "미파단")]),
    st.sampled_from([[], [["Fatigue tests"], []], [["Operator:", "Kim"], ["Stress ratio", "-1"]]]),
)
def test_a_table_reads_back_or_asks(rows, style, separator, encoding, order, words, titles):
    cells = [["Specimen", "Stress [MPa]", "Cycles", "Result"]]
    cells += [
        [f"A-{n}", spell(load, style), spell(count, style), words[runout]]
        for n, (load, count, runout) in enumerate(rows)
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        titles + [[row[index] for index in order] for row in cells]
    )
    data = text.getvalue().encode(encoding)
    answers = {"outcomes_confirmed": "yes"}
    # Between commas, 1.234 is a decimal fraction unless the file shows otherwise.
    if asked(read(data, answers=answers)) == ["decimal"] or (separator, style[1]) == (",", "."):
        answers["decimal"] = mark_of(style)
    assert values(read(data, answers=answers)) == [
        (float(load), count, runout) for load, count, runout in rows
    ]


@seeded
@given(
    st.sampled_from(sorted(path.name for path in INPUTS.glob("*.csv"))),
    st.lists(
        st.tuples(
            st.integers(0, 400),
            st.integers(0, 30),
            st.binary(max_size=3) | st.sampled_from([b",", b'"', b"\n"]),
        ),
        max_size=4,
    ),
    st.sampled_from(list(FIELDS)),
)
def test_a_damaged_file_gives_tests_or_a_message(name, edits, test_type):
    data = (INPUTS / name).read_bytes()
    for start, length, replacement in edits:
        data = data[:start] + replacement + data[start + length :]
    reading = read(data, test_type)
    assert reading.records or reading.unfinished or not reading.ok
    assert all(record.values.get("stress", 1) > 0 for record in reading.records)
