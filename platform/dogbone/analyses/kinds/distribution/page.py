"""The result page of `distribution`."""

from dogbone.analyses.inputs.samples import family_label
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.distribution.checks import name_of
from dogbone.analyses.kinds.distribution.design_page import (
    METHODS,
    design_blocks,
    design_headlines,
    modulus_blocks,
    survival_page,
)
from dogbone.analyses.kinds.distribution.result import (
    DistributionResult,
    FittedFamily,
    PoolingCheck,
    SurvivalResult,
)
from dogbone.analyses.pages import LINE_STYLES
from dogbone.text import gettext as _
from dogbone.ui.blocks import (
    Bars,
    Block,
    Cell,
    Figure,
    Headline,
    Headlines,
    Layer,
    Line,
    Points,
    Rule,
    Table,
    Text,
)
from dogbone.ui.numbers import EXACT, format_cell, with_unit

_POOLED = ("normal", "lognormal", "weibull", "distribution_free")
_CRITERIA = {"bic": "BIC", "aic": "AIC", "aicc": "AICc"}


def present(result: DistributionResult | SurvivalResult, inputs: Inputs) -> list[Block]:
    if isinstance(result, SurvivalResult):
        return survival_page(result)
    modulus = result.weibull_modulus
    return [
        _headlines(result),
        *(design_blocks(result, _digits(result)) if result.basis.method else []),
        Text(_lead(result)),
        *_figures(result),
        *(modulus_blocks(modulus, result.label, result.unit) if modulus else []),
        _range_table(result),
        _basis_table(result),
        *_pooling(result),
        _outliers(result),
        *_candidates(result),
    ]


def _lead(result: DistributionResult) -> str:
    sentences = [result.description.rstrip(".") + ".", result.reason]
    if result.rivals:
        rivals = ", ".join(map(family_label, result.rivals))
        sentences.append(_("These tests cannot tell it apart from: {rivals}.").format(rivals=rivals))
    return " ".join(sentences)


def _digits(result: DistributionResult) -> int:
    """Enough to show the width of the range, however narrow it is beside its values."""
    low, high = result.effective_range
    return next(
        (d for d in range(4, EXACT) if (high - low) * 10 ** (d - 2) > max(abs(low), abs(high))), EXACT
    )


def _headlines(result: DistributionResult) -> Headlines:
    digits, unit = _digits(result), result.unit
    low, high = (format_cell(end, digits) for end in result.effective_range)
    span = _("{low} to {high}").format(low=low, high=high)
    earlier = [_basis_headline(result, _("B-basis"), "b"), _basis_headline(result, _("A-basis"), "a")]
    items = [
        *(design_headlines(result, digits) if result.basis.method else earlier),
        Headline(_("Distribution"), family_label(result.selected), note=_parameters(result, digits)),
        Headline(_("95% effective range"), span, unit, _("of the population; not a confidence interval")),
    ]
    if not (found := result.weibull_modulus):
        return Headlines(items)
    modulus = Headline(
        _("Weibull modulus"), found.unbiased, "", _("unbiased"), 3, "weibull_modulus", found.interval, "90%"
    )
    return Headlines([*items, modulus]) if result.selected == "weibull" else Headlines(items, [modulus])


def _basis_headline(result: DistributionResult, label: str, key: str) -> Headline:
    """Of a result that release 0.1 stored."""
    basis = result.basis
    if not basis.holds:
        return Headline(label, _("none"), note=_("the tests may not be pooled"), key=f"{key}_basis")
    if basis.suitable is None:
        return Headline(label, _("none"), note=_("no method suits these tests"), key=f"{key}_basis")
    bounds = basis.methods[basis.suitable]
    value = bounds.b if key == "b" else bounds.a
    if value is None:
        return Headline(label, _("none"), note=_("too few tests"), key=f"{key}_basis")
    return Headline(
        label,
        value,
        result.unit,
        _(METHODS[basis.suitable]),
        _digits(result),
        key=f"{key}_basis",
    )


def _parameters(model: DistributionResult | FittedFamily, digits: int) -> str:
    return ", ".join(
        f"{name.replace('_', ' ')} {format_cell(value, digits)}"
        for name, value in sorted(model.parameters.items())
    )


def _figures(result: DistributionResult) -> list[Figure]:
    plot = result.plot
    curves = list(zip(plot.curves, zip((0, 1, 2, 4), LINE_STYLES, strict=True), strict=False))
    low, high = result.effective_range
    densities: list[Layer] = [
        Bars(plot.edges, plot.heights, _("Tests")),
        *(Line(plot.grid, c.density, family_label(c.family), *look) for c, look in curves),
        Rule("x", low, _("95% effective range")),
        *([Rule("x", high)] if high <= plot.grid[-1] else []),  # heavy censoring can put it far away
    ]
    probabilities: list[Layer] = [
        Points(plot.values, plot.scores, _("Tests"), 3),
        *(Line(c.quantiles, plot.line, family_label(c.family), *look) for c, look in curves),
    ]
    note = _(
        "A model fits where its curve follows the points. Scores of −2, 0 and 2 are 2.3%, 50% and 97.7%."
    )
    if len(plot.values) < result.n - result.censored:
        note += " " + _("The points are thinned.")
    smallest = min(plot.values[0], *(curve.quantiles[0] or 0 for curve in plot.curves))
    return [
        Figure(
            _("Densities over the histogram"),
            result.label,
            _("Probability density"),
            densities,
            _("Censored values have no bar.") if result.censored else "",
        ),
        Figure(
            _("Probability plot"),
            result.label,
            _("Share below, as a normal score"),
            probabilities,
            note,
            x_log=smallest > 0 and plot.values[-1] > 10 * plot.values[0],
        ),
    ]


def _range_table(result: DistributionResult) -> Table:
    spread = result.range_uncertainty
    low, high = result.effective_range
    rows: list[list[Cell]] = [
        [_("Lower end (2.5%)"), low, *(spread.low if spread else (None, None))],
        [_("Upper end (97.5%)"), high, *(spread.high if spread else (None, None))],
    ]
    note = _("The uncertainty of the ends was not computed.")
    if spread:
        note = _("From {repeats:,} bootstrap resamples. They take the chosen model as given.").format(
            repeats=spread.repeats
        )
        if result.selected == "kernel":
            note += " " + _("A kernel cannot see beyond the data, so a long tail is less certain than shown.")
    columns = [_("End"), with_unit(_("Estimate"), result.unit), _("95% confidence: from"), _("to")]
    return Table(_("Effective range"), columns, rows, note, _digits(result))


def _basis_table(result: DistributionResult) -> Table:
    basis, unit, digits = result.basis, result.unit, _digits(result)
    rows: list[list[Cell]] = []
    for name in _POOLED:
        method = basis.methods[name]
        rejected = method.fit_p is not None and method.fit_p <= 0.05
        remark = _("Its model does not fit: do not use.") if rejected else method.note
        rows.append([_(METHODS[name]), method.b, method.a, _p(method.fit_p), remark])
    note = _("With 95% confidence, 90% of the population exceeds the B-basis and 99% the A-basis.")
    marked = None
    used = basis.method or basis.suitable
    if not basis.holds:
        note += " " + _("These pooled values do not hold, because the groups below differ.")
    elif used not in _POOLED:
        note += " " + basis.reason
    else:
        marked = _POOLED.index(used)
        note += " " + _("Best suited: {method}. {reason}").format(method=rows[marked][0], reason=basis.reason)
    columns = [
        _("Method"),
        with_unit(_("B-basis"), unit),
        with_unit(_("A-basis"), unit),
        _("Fit p"),
        _("Remark"),
    ]
    return Table(
        _("Basis values by each method"), columns, rows, note, [0, digits, digits, 2, 0], marked, folded=True
    )


def _p(value: float | None) -> Cell:
    return "< 0.001" if value is not None and value < 0.001 else value


def _pooling(result: DistributionResult) -> list[Block]:
    if not result.pooling:
        return []
    verdicts = {
        True: _("No difference found."),
        False: _("They differ: do not pool."),
        None: _("Not tested."),
    }
    rows: list[list[Cell]] = []
    for check in result.pooling:
        verdict = [verdicts[check.poolable], check.note]
        if check.unlabelled:
            verdict.append(_("Tests that name none: {unlabelled}.").format(unlabelled=check.unlabelled))
        cells: list[Cell] = [check.column, check.group_count, check.statistic, _p(check.p_value)]
        rows.append([*cells, " ".join(filter(None, verdict))])
    columns = [_("Column"), _("Groups"), "A²", "p", _("Verdict")]
    note = _("The k-sample Anderson–Darling test, at 5%. Small groups can hide a real difference.")
    return [
        Table(_("May the tests be pooled?"), columns, rows, note, [0, 0, 3, 2, 0]),
        *(_group_table(result, check) for check in result.pooling if check.groups),
    ]


def _group_table(result: DistributionResult, check: PoolingCheck) -> Table:
    rows: list[list[Cell]] = []
    for group in check.groups:
        basis = group.basis
        bounds: list[Cell] = [basis.b, basis.a, _(METHODS[basis.method])] if basis else [None] * 3
        rows.append([group.name, group.n, group.mean, group.sd, *bounds])
    measures = (_("Mean"), _("Standard deviation"), _("B-basis"), _("A-basis"))
    columns = [
        check.column,
        _("Tests"),
        *(with_unit(name, result.unit) for name in measures),
        _("Method"),
    ]
    note = _("A group's basis values hold for that group only, and not for a new one.")
    digits = _digits(result)
    return Table(
        _("Each {column} alone").format(column=check.column),
        columns,
        rows,
        note,
        [0, 0, digits, 3, digits, digits, 0],
    )


def _outliers(result: DistributionResult) -> Block:
    if not result.outliers:
        return Text(result.outlier_note)
    rows: list[list[Cell]] = [
        [name_of(each), str(each.order), each.value, each.residual, each.critical] for each in result.outliers
    ]
    columns = [_("Specimen"), _("Test"), result.label, _("Normed residual"), _("Limit at 5%")]
    return Table(_("Possible outliers"), columns, rows, result.outlier_note, [0, 0, EXACT, 3, 3])


def _candidates(result: DistributionResult) -> list[Block]:
    candidates = result.candidates
    failures = [f"{family_label(each.family)}: {each.reason}" for each in result.not_fitted]
    unfitted: list[Block] = [Text(" ".join([_("Not fitted."), *failures]))] if failures else []
    if not candidates:
        return unfitted
    criterion = result.criterion if result.criterion in _CRITERIA else "bic"
    columns = [_("Family"), _("Parameters"), _("Log-likelihood"), _CRITERIA[criterion]]
    rows: list[list[Cell]] = [
        [family_label(each.family), _parameters(each, _digits(result)), each.loglik, getattr(each, criterion)]
        for each in candidates
    ]
    # Differences of 0.1 matter, however large the log-likelihood.
    digits = len(f"{abs(candidates[0].loglik or 0):.0f}") + 2
    note = _("With censored values the K-S screen and the bootstrap tests of fit do not apply.")
    if not result.censored:
        columns += [_("K-S p"), _("Screen"), _("Bootstrap K-S p"), _("Bootstrap A-D p")]
        for row, each in zip(rows, candidates, strict=True):
            strict = [each.bootstrap.ks_p, each.bootstrap.ad_p] if each.bootstrap else [None, None]
            screen = _("passed") if each.accepted else _("rejected")
            row += [_p(each.ks_p), screen, *strict]
        note = _(
            "The plain K-S screen is lenient, because it ignores that the parameters were fitted. "
            "The bootstrap p-values allow for that: below 0.05, a family does not fit."
        )
        if any(each.bootstrap is None and each.family != "kernel" for each in candidates):
            note += " " + _(
                "A dash means too many values to resample, or resamples that could not be fitted."
            )
    marked = next((i for i, each in enumerate(candidates) if each.family == result.selected), None)
    places = [0, 0, digits, digits, 2, 0, 2, 2][: len(columns)]
    return [Table(_("Candidates"), columns, rows, note, places, marked, folded=True), *unfitted]
