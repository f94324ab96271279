"""A random quantity: typed in, or taken from a stored series or result."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, PositiveFloat, model_validator

from dogbone.analyses.inputs.batches import check_batches, differing_batches
from dogbone.analyses.inputs.choosing import Choice
from dogbone.analyses.inputs.fields import not_a_percentage
from dogbone.analyses.inputs.formula_units import factor_between
from dogbone.analyses.inputs.lives import Lives, lives_of
from dogbone.analyses.inputs.samples import (
    FAMILY_SPELLING,
    ModelParameters,
    Sample,
    sample_of,
    select,
)
from dogbone.analyses.inputs.variable_result import VariableResult
from dogbone.analyses.kind import Inputs, Reference, Work
from dogbone.errors import InputError
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone_analysis import UnsupportedDataError, fatigue, reliability
from dogbone_analysis.distributions import Distribution, make_distribution

_SKEWED = ("lognormal", "weibull", "gamma", "loglogistic", "log_logistic")  # lives can have a CV of 2
# Of a unit in a family's parameter, where that is not 1.
_POWERS = dict.fromkeys(("cv", "shape", "log_sd", "df", "alpha", "beta"), 0) | {"rate": -1, "spread": 2}
MOST_KERNEL_VALUES = 100_000
_CHOOSING, _MODELLING = ("column", "filters", "pool", "load"), ("families", "method", "criterion")


class Variable(ModelParameters):
    """Any further key is one of the family's own parameters."""

    model_config = ConfigDict(extra="allow")

    name: str = Field("", max_length=60)
    family: Annotated[str, FAMILY_SPELLING] = ""  # with a series: the one family to fit
    mean: float | None = None
    sd: float | None = Field(None, ge=0)
    n: int | None = Field(None, ge=2, le=10**6)  # `mean` and `sd` are then those of a sample
    values: list[float] = Field([], max_length=MOST_KERNEL_VALUES)
    unit: str = Field("", max_length=20)
    series: Reference | None = None
    analysis: Reference | None = None
    # From a fatigue series or fit: the strength at this life. Without it, the fatigue limit.
    cycles: PositiveFloat | None = None
    beyond_tests: Literal["", "withhold", "falling", "flat"] = ""  # as the analysis has it, or else withheld
    falling_slope: float | None = Field(None, ge=1, le=1000)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        own = self.model_extra or {}
        if self.by:
            raise ValueError(_("“by” belongs to the analysis, not to one variable."))
        if bad := [
            key for key, value in own.items() if isinstance(value, bool) or not isinstance(value, int | float)
        ]:
            raise ValueError(_("{key} must be a number.").format(key=bad[0]))
        if sum(self._sources) > 1:
            raise ValueError(
                _("Take a variable from one place: typed parameters, typed values, a series or an analysis.")
            )
        if not (self.family or any(self._sources[1:]) or (self.column and not self.has_source)):
            raise ValueError(_("Name a family, such as normal, or a series."))
        if "cv" in own and (self.mean is None or self.sd is not None):
            raise ValueError(_("Give cv with a mean, in place of sd."))
        not_a_percentage(own.get("cv"), 2.99 if self.family in _SKEWED else 1.99)
        return self

    @property
    def _sources(self) -> list[bool]:
        typed = bool(self.model_extra) or (self.mean, self.sd) != (None, None)
        counted = self.n not in (None, len(self.values))
        return [typed or counted, bool(self.values), self.series is not None, self.analysis is not None]

    @property
    def has_source(self) -> bool:
        """Without one, it only says how to model the analysis's own series."""
        return any(self._sources)

    @property
    def typed(self) -> dict[str, float]:
        """The numbers, as `make_distribution` takes them."""
        found = {"mean": self.mean, "sd": self.sd, **(self.model_extra or {})}
        if (cv := found.pop("cv", None)) is not None:
            found["sd"] = cv * abs(self.mean or 0)
        return {key: value for key, value in found.items() if value is not None}


@dataclass(frozen=True)
class Resolved:
    name: str
    distribution: Distribution
    unit: str = ""
    source: str = ""  # empty where it was typed in
    n: int | None = None  # how many tests it is known from
    sample: Sample | None = None
    # What its tests leave open, worked out when a bound first needs it. None where it is taken as known.
    evidence: "Callable[[], reliability.Evidence] | None" = None
    as_named: bool = False  # the user chose its model

    def described(self) -> VariableResult:
        model = self.distribution
        parameters = {key: value for key, value in model.parameters.items() if key != "values"}
        if model.family == "gamma":  # sources differ on which of the two they print
            parameters["rate"] = 1 / parameters["scale"]
        return VariableResult.of(
            self, family=model.family, parameters=list(parameters.items()), mean=model.mean, sd=model.sd
        )


def resolve(work: Work, variable: Variable, name: str = "") -> Resolved:
    """Tests are converted to the variable's unit, if it names one."""
    found = _resolve(work, variable, variable.name or name)
    return replace(found, unit=variable.unit or found.unit)


def in_unit(variable: Variable, unit: str, name: str) -> Variable:
    """The same variable, written in another unit."""
    factor = factor_between(variable.unit, unit, name)
    if variable.series is not None or variable.analysis is not None or factor == 1:
        return variable.model_copy(update={"unit": unit or variable.unit})
    changes: dict[str, Any] = {"unit": unit, "values": [value * factor for value in variable.values]}
    for key, value in {"mean": variable.mean, "sd": variable.sd, **(variable.model_extra or {})}.items():
        if value is not None:
            changes[key] = (
                value + math.log(factor) if key == "log_mean" else value * factor ** _POWERS.get(key, 1)
            )
    return variable.model_copy(update=changes)


def _refuse_options(variable: Variable, name: str, *options: str) -> None:
    """An option that is silently ignored would give an answer to another question."""
    if given := [key for key in options if getattr(variable, key) != Variable.model_fields[key].default]:
        raise InputError(
            _("{name}: “{option}” does not apply to this source.").format(name=name, option=given[0])
        )


def _resolve(work: Work, variable: Variable, name: str) -> Resolved:
    try:
        if variable.analysis is not None:
            return _from_analysis(work, variable, name)
        if variable.series is not None:
            data = work.inputs.linked_series(variable.series)
            if data.test_type == "fatigue" and not (variable.column or variable.load):
                return _from_fatigue(work, variable, name, data, Choice.of(variable), {})
            _refuse_options(variable, name, "cycles")
            return _from_sample(work, variable, name, sample_of(work, data, variable))
        _refuse_options(variable, name, "cycles", *_CHOOSING)
        if variable.values:
            values = np.array(variable.values)
            sample = Sample(values, np.zeros(len(values), bool), name, variable.unit, [], _("typed values"))
            return _from_sample(work, variable, name, sample)
        _refuse_options(variable, name, *_MODELLING)
        distribution = make_distribution(variable.family, **variable.typed)
    except UnsupportedDataError as error:
        raise InputError(f"{name}: {error}" if name else str(error), error.code) from error
    if variable.n is None or not distribution.sd:
        return Resolved(name, distribution, variable.unit, n=variable.n)
    evidence = partial(reliability.evidence_from_summary, distribution, variable.n, variable.mean is None)
    return Resolved(name, distribution, variable.unit, n=variable.n, evidence=evidence)


def resolve_or_own(work: Work, variable: Variable | None, name: str, **defaults: Any) -> Resolved:
    """From the analysis's own series, unless it has a source. `defaults` say how to model a series."""
    if variable and (variable.has_source or work.inputs.main is None) and variable.series is None:
        return resolve(work, variable, name)
    given = variable.model_dump(exclude_defaults=True) if variable else {}
    if "series" not in given:
        if work.inputs.main is None:
            raise InputError(_("{name} is missing: type it in, or take it from a series.").format(name=name))
        work, given["series"] = replace(work, inputs=Inputs(linked={"0": work.inputs.main})), 0
    return resolve(work, Variable(**defaults | given), name)


def names_of(variables: list[Variable]) -> list[str]:
    """The names by which a formula knows the variables. For a validator."""
    names = [variable.name for variable in variables]
    if "" in names:
        raise ValueError(_("Variable {number} needs a name.").format(number=names.index("") + 1))
    return names


def _from_sample(work: Work, variable: Variable, name: str, sample: Sample) -> Resolved:
    if variable.family == "kernel":
        variable = variable.model_copy(update={"method": "kernel"})
    elif variable.family:
        variable = variable.model_copy(update={"method": "parametric", "families": [variable.family]})
    if (factor := factor_between(sample.unit, variable.unit, name)) != 1:
        sample = replace(sample, values=sample.values * factor, unit=variable.unit)
    selection = select(sample, variable)
    for caution in selection.warnings:
        work.warn(caution.code, f"{name}: {caution.message}")
    evidence = cache(partial(_evidence, work, variable, name, sample))
    size, as_named = len(sample.values), variable.method != "auto" or len(variable.families) == 1
    return Resolved(
        name, selection.distribution, sample.unit, sample.description, size, sample, evidence, as_named
    )


def _evidence(work: Work, variable: Variable, name: str, sample: Sample) -> "reliability.Evidence":
    if batches := differing_batches(check_batches(sample)):
        message = _(
            "{name}: its {count} batches differ by “{column}”, so the bound counts batches and not specimens."
        )
        work.warn(
            "batches_differ", message.format(name=name, count=len(batches.names), column=batches.column)
        )
    return reliability.evidence_from_sample(
        sample.values,
        sample.censored,
        families=variable.families or None,
        batches=batches.labels if batches else None,
        positive=sample.positive,
    )


def _from_analysis(work: Work, variable: Variable, name: str) -> Resolved:
    """The very distribution that an analysis chose: the same tests, through the same rules."""
    earlier = work.inputs.linked_result(variable.analysis, "distribution", "rfl", "sn-curve")
    _refuse_options(
        variable,
        name,
        "family",
        *_CHOOSING,
        *_MODELLING,
        *(["cycles"] if earlier.kind == "distribution" else []),
    )
    if earlier.kind != "distribution":
        asked = {"model": "rfl" if earlier.kind == "rfl" else "auto"} | earlier.parameters
        return _from_fatigue(work, variable, name, earlier.inputs.series, Choice.of(asked), asked)
    rules = {
        key: earlier.parameters[key] for key in ModelParameters.model_fields if key in earlier.parameters
    }
    chosen = Variable(name=name, series=0, unit=variable.unit, **rules)
    return _from_sample(work, chosen, name, sample_of(work, earlier.inputs.series, chosen))


def _from_fatigue(
    work: Work, variable: Variable, name: str, data: SeriesData, choice: Choice, rules: dict[str, Any]
) -> Resolved:
    from dogbone_analysis.fatigue import fatigue_strength
    from dogbone_analysis.fatigue.beyond import FALLING_SLOPE, slope_beyond
    from dogbone_analysis.reliability.evidence import evidence_from_bounds

    _refuse_options(variable, name, "family", *_MODELLING)
    lives = lives_of(work, data, choice)
    lives = replace(lives, stress=lives.stress * factor_between(data.unit, variable.unit, name))
    chosen = _fatigue_choice(lives, rules)
    fit = chosen.fit
    beyond = variable.beyond_tests or rules.get("beyond_tests", "withhold")
    slope = variable.falling_slope or rules.get("falling_slope", FALLING_SLOPE)
    distribution = fatigue_strength(fit, variable.cycles, beyond, slope)
    for caution in fit.warnings:
        work.warn(caution.code, f"{name}: {caution.message}")
    if variable.cycles is None:
        source = _("Fatigue limit of {series}").format(series=data.name)
    else:
        source = _("Strength of {series} at {cycles:,.0f} cycles").format(
            series=data.name, cycles=variable.cycles
        )
        if variable.cycles > fit.data.longest:
            k = slope_beyond(fit, beyond, slope) or 0
            source += ", " + (_("assuming k = {k:.3g}").format(k=k) if k < np.inf else _("assumed flat"))
        if not lives.cycles.min() <= variable.cycles <= fit.data.longest:
            work.warn("extrapolation", _("{name}: that life lies outside the tested ones.").format(name=name))
    life, count = min(variable.cycles, fit.data.longest) if variable.cycles else 1e15, len(lives.stress)

    def shares(levels: list[tuple[float, float]]) -> np.ndarray:
        return np.array(
            [curve.stress[0] / curve.estimate[0] for curve in chosen.design_curves(levels, [life])]
        )

    evidence = cache(partial(evidence_from_bounds, distribution, count, shares, distribution.family))
    return Resolved(name, distribution, data.unit, source, count, evidence=evidence)


def _fatigue_choice(lives: Lives, rules: dict[str, Any]) -> "fatigue.CurveChoice":
    """An analysis's own model. For a series: the random limit where that is established, or else the best."""
    tests, model = (lives.stress, lives.cycles, lives.runout), rules.get("model")
    if model == "rfl" and "scatter" not in rules:
        fit = fatigue.compare_rfl(*tests, rules.get("life", "best"), rules.get("limit", "best")).best
        return fatigue.CurveChoice(fit, [fit], [], "", automatic=False)
    with suppress(UnsupportedDataError):
        if not model and (fit := fatigue.compare_rfl(*tests).best).limit_established and not fit.boundary:
            return fatigue.CurveChoice(fit, [fit], [], "", automatic=False)
    return fatigue.choose_curve(*tests, model or "auto", rules.get("scatter", "best"), rules.get("slope"))
