"""Whether a sample's batches, lots or labs agree. Every kind that models a sample asks here."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dogbone.analyses.inputs.samples import Sample
from dogbone.errors import InputError
from dogbone.records.series_data import TestValues
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions.pooling import Pooling, check_pooling

__all__ = ["BatchCheck", "check_batches", "differing_batches", "labels_of", "names_a_batch"]

_GROUP_WORD = re.compile(
    r"(lots?|batch(es)?|labs?|laboratory|heat|melt)(no|nr|id|num|number)?"
    r"|(\w*(?<!dis)charge|chargen|los|(fertigungs|produktions|liefer|prüf)los|\w*labor|laboratorium"
    r"|schmelzen?|prüfstelle)(nr|nummer|id)?"
    r"|\w*(로트|롯트|배치|뱃치|시험소|실험실|시험실|연구소|시험기관)(번호|명)?"
)
_MOST_COLUMNS = 5


@dataclass(frozen=True)
class BatchCheck:
    """The k-sample Anderson–Darling test of one column."""

    column: str
    labels: np.ndarray  # one for each value of the sample; "" where its test names none
    test: Pooling | None  # None where it could not be made
    note: str = ""  # why not

    @property
    def names(self) -> list[str]:
        return sorted(set(self.labels.tolist()) - {""}, key=lambda name: (len(name), name))

    @property
    def differs(self) -> bool:
        return self.test is not None and not self.test.poolable


def check_batches(sample: Sample, group_by: str = "", seed: int = 0) -> list[BatchCheck]:
    """Of the column `group_by`, or else of every batch column that holds two or more labels."""
    checks = []
    for column in _group_columns(sample.tests, group_by):
        labels = np.array([_label(test, column) for test in sample.tests])
        known = labels != ""
        if len(set(labels[known].tolist())) < 2 and not group_by:
            continue
        try:
            test = check_pooling(sample.values[known], labels[known], sample.censored[known], seed=seed)
            checks.append(BatchCheck(column, labels, test))
        except UnsupportedDataError as error:
            checks.append(BatchCheck(column, labels, None, error.message))
    return checks


def differing_batches(checks: Iterable[BatchCheck]) -> BatchCheck | None:
    """The column whose batches differ most, which a design value then counts."""
    scored = [(check.test.statistic / (len(check.names) - 1), check) for check in checks if check.test]
    return max((each for each in scored if each[1].differs), key=lambda e: e[0], default=(0, None))[1]


def _group_columns(tests: list[TestValues], group_by: str) -> list[str]:
    names = {name for test in tests for name in test["attributes"]}
    if any(test.get("lot") for test in tests):
        names.add("lot")
    if not group_by:
        return sorted(filter(names_a_batch, names))[:_MOST_COLUMNS]
    if found := sorted(name for name in names if name.casefold() == group_by.strip().casefold()):
        return found
    message = _("There is no column {name!r} to group by. The tests have: {known}.")
    raise InputError(message.format(name=group_by, known=", ".join(sorted(names)) or _("none")))


def names_a_batch(name: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return any(_GROUP_WORD.fullmatch(word) for word in re.findall(r"[^\W\d_]+", spaced.lower()))


def _label(test: TestValues, column: str) -> str:
    label = (column == "lot" and test.get("lot")) or test["attributes"].get(column)
    return "" if label is None else str(label).strip()


def labels_of(sample: Sample, column: str = "") -> np.ndarray:
    """In this column, or else in the first batch column."""
    if not (found := _group_columns(sample.tests, column)):
        raise InputError(_("The tests name no batch. Give the column as group_by."))
    return np.array([_label(test, found[0]) for test in sample.tests])
