"""Outliers and pooling: whether a sample is one population."""

from functools import partial

import numpy as np

from dogbone.analyses.inputs.batches import BatchCheck
from dogbone.analyses.inputs.samples import Sample
from dogbone.analyses.kind import Work
from dogbone.analyses.kinds.distribution.result import (
    BasisValue,
    Outlier,
    PooledGroup,
    PoolingCheck,
)
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError
from dogbone_analysis.distributions.basis import basis_values
from dogbone_analysis.distributions.outliers import MAX_OUTLIERS, find_outliers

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


def pooling_of(work: Work, sample: Sample, checks: list[BatchCheck]) -> list[PoolingCheck]:
    for check in checks:
        if check.test and check.differs:
            message = _(
                "The tests differ by {column} (k-sample Anderson–Darling, p ≤ {p:.2g}), so they should not "
                "be pooled. The design values allow for that, and the fitted distribution does not."
            )
            work.warn("groups_differ", message.format(column=check.column, p=check.test.p_value))
    return [_described(sample, check) for check in checks]


def _described(sample: Sample, check: BatchCheck) -> PoolingCheck:
    labels, names, test = check.labels, check.names, check.test
    about = partial(
        PoolingCheck, column=check.column, group_count=len(names), unlabelled=int((labels == "").sum())
    )
    if test is None:
        return about(groups=[], statistic=None, p_value=None, poolable=None, note=check.note)
    listed = names if check.differs and len(names) <= _MOST_GROUPS_LISTED else []
    return about(
        groups=[
            _group(name, sample.values[labels == name], sample.censored[labels == name], sample.positive)
            for name in listed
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
