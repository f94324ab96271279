"""Short ways to read a table in a test."""

import io
from pathlib import Path

import xlsxwriter

from dogbone.imports.reading import ReadOptions, read_tests

INPUTS = Path(__file__).parent / "inputs"
HEADER = "stress,cycles,status\n"


def read(data, test_type="fatigue", answers=None, **series):
    data = data.encode() if isinstance(data, str) else data
    return read_tests(data, test_type, ReadOptions(answers or {}, **series))


def values(reading, *names):
    """The named values of a reading that has no problem and no question."""
    assert reading.ok, (reading.problems, reading.questions)
    if len(names) == 1:
        return [record.values[names[0]] for record in reading.records]
    names = names or ("stress", "cycles", "runout")
    return [tuple(record.values[name] for name in names) for record in reading.records]


def asked(reading):
    return [question.key for question in reading.questions]


def warned(reading):
    return [notice.code for notice in reading.warnings]


def refusal(reading):
    assert not reading.ok
    return " ".join(problem.message for problem in reading.problems)


def xlsx(edit=None, **sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if edit:
                edit(sheet)
    return file.getvalue()


def with_offers(data, test_type="fatigue", name=""):
    """As read by someone who takes each offered answer."""
    data = data.encode() if isinstance(data, str) else data
    questions = read_tests(data, test_type, name=name).questions
    assert questions
    assert all(question.suggestion and question.effect for question in questions)
    return read_tests(data, test_type, ReadOptions({q.key: q.suggestion for q in questions}), name=name)


def others(reading, name):
    assert reading.ok, (reading.problems, reading.questions)
    return [record.attributes.get(name) for record in reading.records]


def case(name):
    return (Path(__file__).parents[3] / "cases" / "files" / name).read_bytes()


def text(rows, between=","):
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


# Simulated.
LOADS = [420, 420, 380, 380, 340, 340, 300, 300]
LIVES = [43092, 48271, 137074, 153398, 517515, 463442, 2140870, 1873305]
TESTS = [(load, life, False) for load, life in zip(LOADS, LIVES, strict=True)]
PAIRS = [list(pair) for pair in zip(LOADS, LIVES, strict=True)]
