"""Parameters that several kinds have, so that each is spelt, checked and labelled in one way."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_

IS_LOAD: dict[str, Any] = {"is_load": True}  # a setting that follows when its series' unit is converted


def any_spelling(names: Iterable[str], others: Mapping[str, str] | None = None) -> BeforeValidator:
    """Takes “AICc” or “log-normal” as the name that it plainly is. `others` maps further words to names."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    known = {letters(word): name for word, name in [*(others or {}).items(), *((n, n) for n in names)]}
    return BeforeValidator(
        lambda value: known.get(letters(value), value) if isinstance(value, str) else value
    )


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


ONE_OR_MANY = BeforeValidator(_listed)

Scatter = Annotated[Literal["best", "lognormal", "weibull"], any_spelling(["best", "lognormal", "weibull"])]
Seed = Annotated[int, Field(ge=0, title=N_("Seed"), description=N_("The same seed gives the same answer."))]
# In JSON a batch is as likely to be written 1 as "1".
Word = Annotated[str, BeforeValidator(lambda value: str(value) if isinstance(value, int | float) else value)]


def not_a_percentage(cv: Any, largest: float) -> Any:
    """For a validator."""
    if isinstance(cv, int | float) and cv > largest:
        message = _("A CV is a fraction, and {cv:g} would be {percent:g}%. For {cv:g}%, write {fraction:g}.")
        raise ValueError(message.format(cv=cv, percent=100 * cv, fraction=cv / 100))
    return cv


def as_constant(value: Any) -> Any:
    """A bare number where a variable may stand."""
    return {"family": "normal", "mean": value, "sd": 0} if isinstance(value, int | float) else value
