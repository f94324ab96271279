"""What the pages of several kinds share."""

from typing import Literal

from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

SYMBOLS = {"beta0": "β₀", "beta1": "β₁", "sigma": "σ", "mu_gamma": "μγ", "sigma_gamma": "σγ"}
Style = Literal["solid", "dashed", "dashdot", "dotted"]
LINE_STYLES: tuple[Style, ...] = ("solid", "dashed", "dashdot", "dotted")
_SCATTERS = {"lognormal": N_("lognormal"), "weibull": N_("Weibull")}


def scatter_label(name: str) -> str:
    return _(_SCATTERS[name])


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def interval_label(confidence: float) -> str:
    return _("{level} interval").format(level=percent(confidence))
