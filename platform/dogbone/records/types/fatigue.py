"""A specimen under a cyclic load, until it fails or is stopped."""

from dogbone.records.types.definition import TestType
from dogbone.records.types.fields import Unlikely, fields_of, flag, number, outcome
from dogbone.records.types.vocabulary import HINT, LOAD_WORDS, MENTION, OUTCOME_RULES, SETTING, SYNONYM
from dogbone.text import gettext_noop

CYCLE_WORDS = (
    r"cycle|zykl|lastwechsel|(?:last|schwing)spiel|lebensdauer|\blife|reversal"
    r"|반복 ?(?:횟?수|회수)|사이클|싸이클|수명"
)
MINIMUM_LOAD = (
    r"\b(?:min(?:imum|imal\w*|i|ima)?|lower|lowest|low|valley|trough|bottom|inf\w*)\b|unter|최소|하한"
    r"|^(?:σ|sigma|[sfp]|ε|eps) ?(?:min|u)$"
)
MEAN_LOAD = (
    r"\b(?:mean|average|avg|midrange|moyenne|medi[ao])\b|mittel|평균|^(?:σ|sigma|[sfp]|ε|eps) ?m(?:ean)?$"
)
OTHER_LOAD = (
    rf"{MINIMUM_LOAD}|{MEAN_LOAD}|\b(?:residual|yield|ultimate|static|proof|pre ?(?:load|stress))\b|eigen"
    r"|항복|잔류"
)


_TOO_MANY = Unlikely(
    "unlikely_cycles", lambda n: n > 1e11, gettext_noop("The count is above 10¹¹ cycles in rows {rows}.")
)
_FRACTIONAL = Unlikely(
    "fractional_cycles",
    lambda n: n < 1000 and n % 0.5 != 0,
    gettext_noop("The count is not whole in rows {rows}. Is it in thousands or millions of cycles?"),
)


class FatigueValues:
    stress: float = number(gettext_noop("load"), is_load=True, cyclic=True)
    cycles: float | None = number(
        gettext_noop("cycles"),
        unlikely=(_TOO_MANY, _FRACTIONAL),
        expected=True,
        can_be_marked=True,
        always_printed=True,
    )
    runout: bool = outcome(
        gettext_noop("run-out"),
        help=gettext_noop("The test was stopped before the specimen failed."),
        words=(gettext_noop("failure"), gettext_noop("run-out")),
        exported=("failure", "runout"),
        count_label=gettext_noop("Run-outs"),
        must_be_stated=True,
    )
    retest: bool = flag(
        gettext_noop("retest"),
        help=gettext_noop("The specimen had already run out at a lower load. Fits leave it out by default."),
    )


_HEADERS = (
    *OUTCOME_RULES,
    ("retest", SYNONYM, r"(?:is )?re ?test(?:ed)?|hochgesetzt|재시험(?: ?여부)?"),
    ("attribute", MENTION, SETTING),
    (
        "cycles",
        SYNONYM,
        r"(?:(?:number|no) of |n |total )?cycles?(?: to (?:failure|fracture))?(?: n| nf| count)?",
    ),
    (
        "cycles",
        SYNONYM,
        r"n ?f|(?:fatigue )?life(?: n| nf)?|(?:bruch)?(?:schwing|last)spielzahl(?: n)?|반복 ?횟?수",
    ),
    ("cycles", HINT, r"n|n b|lw|횟수|2 ?n ?f?|(?:log|lg|ln) ?(?:10)? ?2?n ?f?"),
    ("cycles", MENTION, CYCLE_WORDS),
    ("stress", MENTION, r"(?:stress|strain|load|force) (?:amplitude|range)"),
    ("attribute", MENTION, OTHER_LOAD + r"|^(?:σ|sigma|s) ?y$"),
    ("stress", MENTION, LOAD_WORDS + r"|amplitude|schwingbreite|진폭|^δ? ?(?:ε|eps|τ|tau)"),
    ("stress", MENTION, r"^(?:[sf] ?(?:a|amp|alt|max|o|r|range)|(?:δ|delta) ?[sfp]|p ?max)$"),
    ("stress", HINT, r"s|level|niveau|horizont|range"),
)

FATIGUE = TestType(
    name="fatigue",
    title=gettext_noop("Fatigue"),
    fields=fields_of(FatigueValues),
    headers=_HEADERS,
    telling=({"stress", "cycles"}, {"stress", "runout", "order"}),
    tally=gettext_noop("Fatigue tests: {count:,} (failures: {broken:,}, run-outs: {unbroken:,})"),
    warehouse_table="fatigue_tests",
)
