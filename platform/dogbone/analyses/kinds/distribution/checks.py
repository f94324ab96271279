"""Outliers and pooling: whether a sample is one population."""

import re
import unicodedata
from functools import partial

import numpy as np

from dogbone.analyses.inputs.samples import Sample
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.distribution.result import (
    BasisValue,
    Outlier,
    PooledGroup,
    PoolingCheck,
)
from dogbone.errors import InputError
from dogbone.records.series_data import TestValues
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions.basis import basis_values
from dogbone_analysis.distributions.outliers import MAX_OUTLIERS, find_outliers
from dogbone_analysis.distributions.pooling import check_pooling

_GROUP_WORD = re.compile(
    r"(lots?|batch(es)?|labs?|laboratory|heat|melt)(no|nr|id|num|number)?"
    r"|(\w*(?<!dis)charge|chargen|los|(fertigungs|produktions|liefer|prüf)los|\w*labor|laboratorium"
    r"|schmelzen?|prüfstelle)(nr|nummer|id)?"
    r"|\w*(로트|롯트|배치|뱃치|시험소|실험실|시험실|연구소|시험기관)(번호|명)?"
)
_MOST_COLUMNS = 5
_MOST_GROUPS_LISTED = 20


def name_of(outlier: Outlier) -> str:
    return outlier.specimen or _("test {order}").format(order=outlier.order)


def outliers_of(work: Work, sample: Sample, in_logs: bool) -> tuple[list[Outlier], str]:
    """With a note on how they were sought."""
    if np.any(sample.censored):
        return [], _("The outlier test does not apply to censored values.")
    try:
        found = find_outliers(np.log(sample.values) if in_logs else sample.values)
    except UnsupportedDataError as error:
        return [], error.message
    outliers = [
        Outlier(
            specimen=sample.tests[each.index]["specimen"],
            order=sample.tests[each.index]["order"] or each.index + 1,
            value=sample.values[each.index],
            residual=each.residual,
            critical=each.critical,
        )
        for each in found
    ]
    if not outliers:
        return [], _("The maximum normed residual flags no outlier at 5%.")
    names = ", ".join([*map(name_of, outliers[:5]), *["…"] * (len(outliers) > 5)])
    message = _(
        "Possible outliers: {names}. They are kept in the analysis. "
        "Check their records, and exclude a test only for a physical cause."
    )
    work.warn("outliers", message.format(names=names))
    notes = [
        _("All are kept. The test assumes normal scatter, so it also flags the long tail of skewed data.")
    ]
    if in_logs:
        notes.append(_("Lives are tested as logarithms."))
    if len(outliers) == MAX_OUTLIERS:
        notes.append(_("The search stops at {count}.").format(count=MAX_OUTLIERS))
    return outliers, " ".join(notes)


def pooling_of(work: Work, sample: Sample, group_by: str, seed: int) -> list[PoolingCheck]:
    checks = []
    for column in _group_columns(sample.tests, group_by):
        labels = np.array([_label(test, column) for test in sample.tests])
        if len(set(labels.tolist()) - {""}) < 2 and not group_by:
            continue
        check = _compare(sample, column, labels, seed)
        checks.append(check)
        if check.poolable is False:
            message = _(
                "The tests differ by {column} (k-sample Anderson–Darling, p ≤ {p:.2g}), so they should not "
                "be pooled, and the pooled basis values do not hold. Filter by {column} to analyse each."
            )
            work.warn("groups_differ", message.format(column=column, p=check.p_value))
    return checks


def _group_columns(tests: list[TestValues], group_by: str) -> list[str]:
    names = {name for test in tests for name in test["attributes"]}
    if any(test.get("lot") for test in tests):
        names.add("lot")
    if not group_by:
        return sorted(filter(_names_a_group, names))[:_MOST_COLUMNS]
    if found := sorted(name for name in names if name.casefold() == group_by.strip().casefold()):
        return found
    message = _("There is no column {name!r} to group by. The tests have: {known}.")
    raise InputError(message.format(name=group_by, known=", ".join(sorted(names)) or _("none")))


def _names_a_group(name: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return any(_GROUP_WORD.fullmatch(word) for word in re.findall(r"[^\W\d_]+", spaced.lower()))


def _label(test: TestValues, column: str) -> str:
    label = (column == "lot" and test.get("lot")) or test["attributes"].get(column)
    return "" if label is None else str(label).strip()


def _compare(sample: Sample, column: str, labels: np.ndarray, seed: int) -> PoolingCheck:
    known = labels != ""
    values, censored, labels = sample.values[known], sample.censored[known], labels[known]
    names = sorted(set(labels.tolist()), key=lambda name: (len(name), name))
    about = partial(PoolingCheck, column=column, group_count=len(names), unlabelled=int((~known).sum()))
    try:
        test = check_pooling(values, labels, censored, seed=seed)
    except UnsupportedDataError as error:
        return about(groups=[], statistic=None, p_value=None, poolable=None, note=error.message)
    listed = names if not test.poolable and len(names) <= _MOST_GROUPS_LISTED else []
    return about(
        groups=[
            _group(name, values[labels == name], censored[labels == name], sample.positive) for name in listed
        ],
        statistic=test.statistic,
        p_value=test.p_value,
        permutations=test.permutations,
        poolable=test.poolable,
        note="",
    )


def _group(name: str, values: np.ndarray, censored: np.ndarray, positive: bool) -> PooledGroup:
    basis = basis_values(values, censored, positive).suitable
    complete = not censored.any()
    return PooledGroup(
        name=name,
        n=values.size,
        mean=values.mean() if complete else None,
        sd=values.std(ddof=1) if complete and values.size > 1 else None,
        basis=BasisValue.of(basis) if basis else None,
    )
