"""A specimen loaded once, until it fails or has borne a proof load."""

from dogbone.records.types.definition import TestType
from dogbone.records.types.fields import Unlikely, fields_of, number, outcome
from dogbone.records.types.vocabulary import HINT, LOAD_WORDS, MENTION, OUTCOME_RULES, SETTING
from dogbone.text import gettext_noop

_NOT_POSITIVE = Unlikely(
    "unlikely_strength", lambda x: x <= 0, gettext_noop("The strength is not positive in rows {rows}.")
)


class StrengthValues:
    strength: float = number(
        gettext_noop("strength"), is_load=True, positive=False, unlikely=(_NOT_POSITIVE,), can_be_marked=True
    )
    survived: bool = outcome(
        gettext_noop("survived"),
        help=gettext_noop("The specimen did not fail at this load."),
        words=(gettext_noop("failed"), gettext_noop("survived")),
        exported=("failed", "survived"),
        count_label=gettext_noop("Survived"),
    )


_HEADERS = (
    *OUTCOME_RULES,
    ("attribute", MENTION, SETTING + r"|modul|elongation|strain|dehnung|변형|연신"),
    ("strength", HINT, r".*(?:yield|streckgrenze|항복).*|rp ?0 ?2|value|wert|messwert|측정값|값|x|s"),
    ("strength", MENTION, r"strength|festigkeit|강도|^(?:uts|r ?m|mor|(?:σ|sigma) ?(?:b|f|u|max))$"),
    (
        "strength",
        MENTION,
        r"(?:fracture|failure|breaking|rupture|ultimate) stress|bruchspannung|파[단괴] ?응력",
    ),
    ("strength", HINT, rf".*(?:{LOAD_WORDS}|bruchlast).*|f ?max"),
)

STRENGTH = TestType(
    name="strength",
    title=gettext_noop("Strength"),
    fields=fields_of(StrengthValues),
    headers=_HEADERS,
    tally=gettext_noop("Strength tests: {count:,} (failed: {broken:,}, survived: {unbroken:,})"),
    warehouse_table="strength_tests",
)
