"""Decides whether 1,234 is a thousand or one, from the rest of the file."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from dogbone.text import gettext as _

from .findings import Findings
from .layout import Table
from .numerals import COMMA, EITHER, POINT, Numeral, parse_numeral

Numerals = dict[str, Numeral | None]  # by cell


class DecimalMarks:
    def __init__(
        self, table: Table, findings: Findings, measured: Iterable[Numerals], others: list[int]
    ) -> None:
        self.table = table
        self.findings = findings
        self.measured = list(measured)
        self.others = others
        self.answer = findings.choice("decimal", POINT, COMMA)

    def of_column(self, index: int, numerals: Numerals, *, whole: bool) -> str:
        """The column's decimal mark; empty where every value shows its own. `whole` is for plain counts."""
        found = [numeral for numeral in numerals.values() if numeral]
        unclear = [numeral for numeral in found if numeral.mark == EITHER]
        proof = _proof(found)
        if not unclear and not any(numeral.grouped and numeral.mark for numeral in found):
            return ""
        if not unclear:
            return proof.most_common(1)[0][0] if proof else ""
        if self.answer:
            return self.answer
        if len(proof) == 1:
            return next(iter(proof))
        mark = "" if proof else self._from_elsewhere(found, unclear, whole)
        if not mark:
            self._ask(index, numerals, unclear[0])
        return mark

    def _from_elsewhere(self, found: list[Numeral], unclear: list[Numeral], whole: bool) -> str:
        written = {POINT if "." in numeral.digits else COMMA for numeral in unclear}
        if len(written) > 1:
            return ""
        as_decimal = written.pop()
        as_thousands = COMMA if as_decimal == POINT else POINT
        sheet = self.table.sheet
        if self.table.export_fields and as_decimal == POINT and sheet.separator in (",", ""):
            return POINT
        if self._file_mark == as_thousands:
            return as_thousands
        if whole:  # nobody counts 41.2 cycles, so only the thousands reading is taken unasked
            usual = COMMA if sheet.separator == ";" else POINT if sheet.separator in (",", "") else ""
            if not self._file_mark and usual == as_thousands:
                return usual
            zeros = all(numeral.digits.endswith("000") for numeral in unclear)
            return as_decimal if zeros and self._file_mark == as_decimal and len(unclear) > 2 else ""
        if self._file_mark:
            return self._file_mark
        # 980 beside 1.020 looks like thousands. Without that, a point is a point wherever commas cannot be.
        hundreds = any(not numeral.mark and numeral.value() >= 100 for numeral in found)
        small = any(numeral.value(as_decimal) < 10 for numeral in unclear)
        if (
            as_decimal == POINT
            and (sheet.separator in (",", "") or len(self.table.headers) == 1)
            and not (hundreds and small)
        ):
            return POINT
        return ""

    @cached_property
    def _file_mark(self) -> str:
        proof = _proof(numeral for column in self.measured for numeral in column.values())
        if not proof:
            for index in self.others:
                numerals = [parse_numeral(cell) for cell in self.table.sample(index)]
                if all(numeral and not numeral.rest for numeral in numerals):
                    proof += _proof(numerals)
        return next(iter(proof)) if len(proof) == 1 else ""

    def _ask(self, index: int, numerals: Numerals, example: Numeral) -> None:
        if any(question.key == "decimal" for question in self.findings.reading.questions):
            return
        cell = next(cell for cell, numeral in numerals.items() if numeral == example)
        point, comma = (f"{example.value(mark):g}" for mark in (POINT, COMMA))
        self.findings.ask(
            "decimal",
            _(
                "“{value}” in row {row}, column “{column}” is ambiguous: its mark may be a decimal mark or "
                "a thousands separator. Does the file use a decimal point or a decimal comma?"
            ).format(
                value=cell,
                row=self.table.rows[self.table.column(index).index(cell)][0],
                column=self.table.headers[index],
            ),
            [
                (POINT, _("Decimal point: it is {number}").format(number=point)),
                (COMMA, _("Decimal comma: it is {number}").format(number=comma)),
            ],
        )


def _proof(numerals: Iterable[Numeral | None]) -> Counter[str]:
    return Counter(numeral.mark for numeral in numerals if numeral and numeral.mark in (POINT, COMMA))
