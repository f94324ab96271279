"""One tightening of a bolt on a friction rig."""

from dogbone.records.types.definition import OneOf, TestType
from dogbone.records.types.fields import Unlikely, fields_of, number
from dogbone.records.types.vocabulary import HINT, MENTION, SETTING, SYNONYM
from dogbone.text import gettext_noop

_MU = r"(?:mu|μ|u|my|cof) ?"
FRICTION_WORDS = r"friction|reib|마찰|μ|\bmu\b|\bcof\b|coeff"

_COEFFICIENTS = ("mu_bearing", "mu_thread", "mu_total")
_UNLIKELY_MU = (
    Unlikely(
        "unlikely_friction",
        lambda mu: mu > 1,
        gettext_noop("A friction coefficient is above 1 in rows {rows}."),
    ),
    Unlikely(
        "unlikely_friction",
        lambda mu: mu < 0.01,
        gettext_noop("A friction coefficient is below 0.01 in rows {rows}."),
    ),
)


class FrictionValues:
    mu_bearing: float | None = number(
        gettext_noop("bearing friction"), unlikely=_UNLIKELY_MU, always_printed=True
    )
    mu_thread: float | None = number(
        gettext_noop("thread friction"), unlikely=_UNLIKELY_MU, always_printed=True
    )
    mu_total: float | None = number(gettext_noop("total friction"), unlikely=_UNLIKELY_MU, catch_all=True)
    torque: float | None = number(gettext_noop("torque"), unit="N·m")
    clamp_force: float | None = number(gettext_noop("clamp force"), unit="kN")


_HEADERS = (
    ("attribute", MENTION, SETTING + r"|durchmesser|radius|직경"),
    (
        "attribute",
        MENTION,
        r"(?:thread|bearing|head|prevailing|gewinde|kopf|나사|자리|좌면).*(?:torque|moment|토크)",
    ),
    ("attribute", MENTION, r"torque (?:coeff|thread|bearing|head)|토크 ?계수"),
    ("mu_total", SYNONYM, rf"{_MU}(?:tot|total|ges|gesamt|overall)"),
    ("mu_thread", SYNONYM, rf"{_MU}(?:th|thr|thread|g|gew|s)"),
    ("mu_bearing", SYNONYM, rf"{_MU}(?:b|bearing|head|k|kopf|w|n)"),
    ("mu_total", MENTION, rf"^(?=.*(?:{FRICTION_WORDS})).*(?:total|overall|gesamt|총|전체|종합)"),
    ("mu_thread", MENTION, rf"^(?=.*(?:{FRICTION_WORDS})).*(?:thread|gewinde|나사)"),
    (
        "mu_bearing",
        MENTION,
        rf"^(?=.*(?:{FRICTION_WORDS})).*(?:bearing|head|\bnut\b|kopf|auflage|자리|좌면|머리|베어링)",
    ),
    (
        "mu_total",
        HINT,
        r"mu|μ|cof|friction(?: coeff\w*)?|coefficient of friction"
        r"|reib(?:ungs)?(?:zahl|wert|koeffizient)|마찰 ?계수",
    ),
    ("torque", MENTION, r"torque|moment|토크|^(?:t|m ?a)$"),
    ("clamp_force", MENTION, r"clamp|pre ?load|vorspann|klemmkraft|축력|체결력|^f ?[vm]?$"),
    ("clamp_force", HINT, r".*(?:force|load|tension|kraft|하중).*"),
)

FRICTION = TestType(
    name="friction",
    title=gettext_noop("Bolt friction"),
    fields=fields_of(FrictionValues),
    headers=_HEADERS,
    telling=tuple({name} for name in _COEFFICIENTS),
    one_of=OneOf(
        _COEFFICIENTS,
        gettext_noop("friction coefficient"),
        "friction_has_coefficient",
        gettext_noop("A friction test needs at least one coefficient."),
    ),
    tally=gettext_noop("Friction tests: {count:,} (torque in N·m, clamp force in kN)"),
    warehouse_table="friction_tests",
    reuses_specimens=True,  # a bolt is often tightened several times
)
