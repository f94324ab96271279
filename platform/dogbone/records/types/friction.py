"""One tightening of a bolt on a friction rig."""

from typing import Any

from dogbone.records.types.definition import OneOf, TestType
from dogbone.records.types.fields import Unlikely, fields_of, flag, number
from dogbone.records.types.torque_tension import COEFFICIENTS, derive_friction
from dogbone.records.types.vocabulary import HINT, MENTION, SETTING, SYNONYM
from dogbone.text import gettext_noop

_MU = r"(?:mu|μ|u|my|cof) ?"
FRICTION_WORDS = r"friction|reib|마찰|μ|\bmu\b|\bcof\b|coeff"

_TORQUE = r"(?:torque|moment|토크)"
_THREAD, _BEARING = r"(?:thread|gewinde|나사)", r"(?:bearing|head|kopf|auflage|자리|좌면)"
_READINGS = tuple({torque, "clamp_force"} for torque in ("torque", "thread_torque", "bearing_torque"))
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


def _derived(label: str, name: str) -> Any:
    return flag(label, name, added_later=True)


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
    thread_torque: float | None = number(gettext_noop("thread torque"), unit="N·m", added_later=True)
    bearing_torque: float | None = number(gettext_noop("bearing torque"), unit="N·m", added_later=True)
    nut_factor: float | None = number(gettext_noop("nut factor K"), unlikely=_UNLIKELY_MU, added_later=True)
    mu_bearing_derived: bool = _derived(gettext_noop("bearing friction is derived"), "mu_bearing")
    mu_thread_derived: bool = _derived(gettext_noop("thread friction is derived"), "mu_thread")
    mu_total_derived: bool = _derived(gettext_noop("total friction is derived"), "mu_total")
    nut_factor_derived: bool = _derived(gettext_noop("nut factor is derived"), "nut_factor")


_HEADERS = (
    ("attribute", MENTION, r"\b(?:std|sd|error|target|limit)\b|prevailing|klemmmoment"),
    ("nut_factor", MENTION, r"nut ?factor|\bk ?fa[ck]tor|torque (?:coeff|factor)|토크 ?계수|너트 ?계수"),
    ("attribute", MENTION, SETTING + r"|durchmesser|radius|직경"),
    ("thread_torque", MENTION, rf"^(?=.*{_TORQUE}).*{_THREAD}|^(?:[tm] ?th|t ?thread|m ?g)$"),
    ("bearing_torque", MENTION, rf"^(?=.*{_TORQUE}).*{_BEARING}|^(?:t ?b|m ?kr?)$"),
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
    ("torque", MENTION, r"torque|moment|토크|^(?:t|m ?a|[tm] ?(?:tot|total|ges))$"),
    ("clamp_force", MENTION, r"clamp|pre ?load|vorspann|klemmkraft|축력|체결력|^f ?[vm]?$"),
    ("clamp_force", HINT, r".*(?:force|load|tension|kraft|하중).*"),
)

FRICTION = TestType(
    name="friction",
    title=gettext_noop("Bolt friction"),
    fields=fields_of(FrictionValues),
    headers=_HEADERS,
    telling=(*({name} for name in COEFFICIENTS), *_READINGS),
    one_of=OneOf(
        COEFFICIENTS,
        gettext_noop("friction coefficient"),
        "friction_has_coefficient",
        gettext_noop("A friction test needs at least one coefficient."),
        _READINGS,
    ),
    derive=derive_friction,
    tally=gettext_noop("Friction tests: {count:,} (torque in N·m, clamp force in kN)"),
    warehouse_table="friction_tests",
    reuses_specimens=True,  # a bolt is often tightened several times
)
