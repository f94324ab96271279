"""How much each warning matters, and what can be done about it."""

import re
from dataclasses import dataclass, field
from typing import Any

from dogbone.analyses.kind import Kind
from dogbone.analyses.kinds import get_kind
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

__all__ = ["Advice", "advise", "in_words"]

DECIDES, CHECK, NOTE = range(3)
# The main value may be unsafe, or may answer another question than the one that was meant.
_DECIDING = """
all_rejected basis_negative bounded_fit correlated estimates_disagree failure_outside_runs flat_likelihood
groups_differ implausible_geometry kernel_tail level_chosen limit_extrapolated limit_not_established
load_assumed methods_disagree mixed_population model_rejected models_disagree no_basis no_family_fits
no_likelihood_bound no_limit no_limit_scatter no_overlap not_linear outside_runs pooled poor_family
rival_fit runout_limits_differ shallow_curve slope_contradicted stress_ratios_differ torques_disagree
unchecked undefined_g uneven_limit unit_assumed unknown_unit unlikely_friction weak_limit wide_limit_scatter
""".split()  # noqa: SIM905
# They say what was done, and ask for nothing.
_NOTES = """
blank_values bootstrap_reduced bootstrap_skipped censored censored_not_counted family_replaced
kernel_replaced model_failed no_bootstrap no_design_aids own_model range_uncertainty repeated_runs
taken_as_known units_converted unused_parameters
""".split()  # noqa: SIM905


@dataclass(frozen=True)
class Remedy:
    """A button that changes the options, starts another analysis, or opens the series."""

    label: str
    options: dict[str, Any] = field(default_factory=dict)
    start: str = ""
    page: str = ""  # the name of a route of the series


_HOW_MANY = Remedy(N_("How many more tests?"), start="sufficiency")
_WHICH_LOADS = Remedy(N_("Plan the next tests"), start="test-plan")
_SIMPLER = Remedy(N_("Fit the curve that the tests support"), start="sn-curve")
_LOOK = Remedy(N_("Look at the tests"), page="series")
REMEDIES = {
    "model_rejected": Remedy(N_("Let the tests choose the model"), {"model": "auto"}),
    "not_linear": Remedy(N_("Let the tests choose the model"), {"model": "auto"}),
    "slope_contradicted": Remedy(N_("Use the tests' own slope"), {"slope": None}),
    "withheld": Remedy(N_("Assume that it keeps falling"), {"beyond_tests": "falling"}),
    "retests_left_out": Remedy(N_("Include the retests"), {"include_retests": True}),
    "correlated": Remedy(N_("Keep the correlation"), {"keep_correlation": True}),
    "likelihood_favours_kernel": Remedy(N_("Compare them fairly"), {"method": "auto"}),
    "unchecked": Remedy(N_("Check it by Monte Carlo"), {"method": "monte-carlo"}),
    "design_confidence": Remedy(N_("Use bootstrap intervals"), {"intervals": "bootstrap"}),
    "mixed_population": Remedy(N_("Say what the column is"), page="edit_column"),
    "pooled": Remedy(N_("Stop pooling"), {"pool": []}),
    **dict.fromkeys(("few_values", "basis_unchecked", "basis_negative", "too_few_tests"), _HOW_MANY),
    **dict.fromkeys(
        ("few_tests", "few_specimens", "limit_extrapolated", "three_levels", "rival_fit"), _WHICH_LOADS
    ),
    **dict.fromkeys(("no_limit", "weak_limit", "flat_likelihood", "models_disagree"), _SIMPLER),
    **dict.fromkeys(("outlier", "outliers", "all_rejected", "wide_limit_scatter", "shallow_curve"), _LOOK),
}
# For messages that give only the cause.
_WHAT_TO_DO = {
    "batches_differ": N_("Test more batches, not more specimens of each."),
    "censored_batches": N_("The value errs on the safe side. Test to failure to raise it."),
    "groups_differ": N_("Use the design values, or analyse each group alone."),
    "pooled": N_("Analyse each alone before you design for one of them."),
    "unknown_unit": N_("Write each as it is usually abbreviated, or check that the formula suits it."),
    "no_overlap": N_("Choose families with no hard limit."),
    "rough_integral": N_("Check it with a limit-state analysis."),
    "interval_failed": N_("Use the S-N design curve."),
}


@dataclass(frozen=True)
class Advice:
    code: str
    message: str
    rank: int
    remedy: Remedy | None


def advise(
    warnings: list[dict[str, str]], kind: Kind[Any] | None, parameters: dict[str, Any]
) -> list[Advice]:
    """Those that change the decision come first."""
    found = []
    for warning in warnings:
        code = warning["code"]
        remedy = REMEDIES.get(code)
        if remedy and any(parameters.get(name, value) == value for name, value in remedy.options.items()):
            remedy = None  # this kind has no such option, or it is set already
        message = in_words(warning["message"], kind) + (
            f" {_(_WHAT_TO_DO[code])}" if code in _WHAT_TO_DO else ""
        )
        found.append(
            Advice(code, message, DECIDES if code in _DECIDING else NOTE if code in _NOTES else CHECK, remedy)
        )
    return sorted(found, key=lambda each: each.rank)


def in_words(text: str, kind: Kind[Any] | None) -> str:
    """With each analysis and option called what the site calls it, and not what the command line does."""
    text = re.sub(
        r"(?<![“\w.])(sn-curve|rfl|test-plan)\b", lambda name: f"“{_(get_kind(name[0]).title)}”", text
    )
    declared = kind.parameters.model_fields if kind else {}
    titles = {name: f"“{_(info.title)}”" for name, info in declared.items() if "_" in name and info.title}
    return re.sub(r"(?<![“\w])[a-z]+(?:_[a-z]+)+\b", lambda word: titles.get(word[0], word[0]), text)
