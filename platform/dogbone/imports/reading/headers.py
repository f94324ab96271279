"""What a column's header says: its field, its unit, and how sure that is."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from dogbone.records.types import TYPES
from dogbone.records.types.fatigue import CYCLE_WORDS, MEAN_LOAD, MINIMUM_LOAD, OTHER_LOAD
from dogbone.records.types.friction import FRICTION_WORDS
from dogbone.records.types.vocabulary import DETAIL_RULES, EXACT, HINT, LOAD_WORDS, MENTION, SETTING, SYNONYM
from dogbone.units import QUANTITIES, find_unit, quantity_of

from .numerals import power_of, tidy
from .types import FIELDS
from .words import FAILURE, RUNOUT, fold, outcome_of

# By test type: the columns of numbers, of which a table needs at least one, and the outcome's.
MEASURED = {name: tuple(each.numbers) for name, each in TYPES.items()}
OUTCOME = {name: each.outcome.name for name, each in TYPES.items() if each.outcome}


@dataclass(frozen=True)
class Meaning:
    field: str = ""  # "attribute" for a header that is known to be none of FIELDS
    rank: int = 0
    unit: str = ""
    power: int = 0  # the column counts in thousands (3), millions (6), …
    unknown_unit: str = ""
    quantity: str = ""
    measure: str = ""
    yes_means: str = ""  # FAILURE or RUNOUT, for a column of flags
    counts: str = ""  # "reversals" or "log10", which are not cycles
    other_load: str = ""  # "minimum" or "mean", of a cyclic load


_KNOWN_ATTRIBUTE = re.compile(
    r"\b(?:lab|laboratory|batch|lot|heat|charge|operator|machine|material|group|r|notch\w*|coat\w*|lubric\w*)\b"
)
_FLAG_WORDS = re.compile(
    r"\b(?:is|has|did|was|specimen|flag|indicator|y|n|yes|no|ja|j|nein|o|x|0|1|true|false)\b|여부|유무"
)
_FAILED_FLAG = re.compile(
    r"fail(?:ure|ed)?|fractured?|broken?|break|ruptured?|bruch|gebrochen|ausfall|파[단괴손]|event"
)
_MEASURES = {
    "amplitude": r"\bamp|amplitude|alternating|ausschlag|진폭|\b(?:σ|sigma|s|ε|eps|f|τ|stress) ?a(?:lt)?\b",
    "range": r"range|schwingbreite|doppelamplitude|double amplitude|peak to peak|범위|δ|delta|^s ?r$",
    "maximum": r"max|peak(?! to)(?<!to peak)|upper|ober(?:spannung|last|kraft)|최대|^(?:σ|s|f) ?o$",
}
_QUANTITIES = {
    "strain": r"strain|dehnung|변형[률율]|ε|\beps",
    "stress": r"stress|spannung|응력|sigma|σ",
    "force": r"force|kraft",
}
_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_NO_UNIT = frozenset({"", "-", "--", "1", "/", "#", "count", "none"})
_QUALIFIER = re.compile(
    r"=|^(?:n ?f?|s|f|t|nominal|net|gross|true|applied|axial|bending"
    r"|tensile|total|plastic|elastic|measured|actual"
    r"|engineering|uts|rm|mor|to failure|at failure|failure|fracture|log ?(?:10)?|lg|ln|2 ?nf?|reversals)$"
)


def is_unit(cell: str) -> bool:
    """Whether a cell could stand in a row of units."""
    text = tidy(cell).strip("[](){} ").removeprefix("in ")
    return text in _NO_UNIT or find_unit(text) is not None or power_of(text) is not None


@lru_cache(maxsize=4096)
def meaning_of(header: str, test_type: str) -> Meaning:
    if len(header) > 150:
        return Meaning()
    name, asides, meaning = _take_units(tidy(header))
    words = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name))
    everything = fold(" ".join([words, *asides]))
    field, rank = _field(words, test_type)
    numbers, load = TYPES[test_type].numbers, TYPES[test_type].load
    is_vague = not field or (field in numbers and numbers[field].catch_all)
    if is_vague and asides and not (meaning.unit and asides == ["cycles"]):
        field, rank = max((field, rank), _field(everything, test_type), key=lambda found: found[1])
    if header.strip() == "#":
        field, rank = "order", HINT
    if not field and meaning.unit and not words and quantity_of(meaning.unit) == "stress":
        field, rank = load.name if load else "", HINT
    if test_type in OUTCOME and field in ("", "outcome", OUTCOME[test_type]) and not meaning.unit:
        yes_means = _yes_means(header, words)
        if field or yes_means is not None:
            return Meaning(OUTCOME[test_type], rank or SYNONYM, yes_means=yes_means or "")
    if field == "stress" and re.search(OTHER_LOAD, fold(" ".join(asides))) and "=" not in header:
        field = "attribute"
    if field == "cycles" and meaning.unit == "N":  # the symbol for a count, not newtons
        meaning = replace(meaning, unit="")
    if meaning.power == 3 and (one_of := TYPES[test_type].one_of) and field in one_of.names:
        meaning = replace(meaning, power=0)  # K is the coefficient's symbol, not thousands
    if not field and _KNOWN_ATTRIBUTE.search(words):
        field = "attribute"

    measures = [measure for measure, pattern in _MEASURES.items() if re.search(pattern, everything)]
    if "range" in measures and re.search(r"doppel|double|peak to peak", everything):
        measures = ["range"]
    elif re.search(r"(?:δ|delta).*\b2\b|half range", everything):
        measures = ["amplitude"]
    quantity = next((kind for kind, pattern in _QUANTITIES.items() if re.search(pattern, everything)), "")
    counts = ""
    if re.search(r"\b(?:log|lg|ln)(?:10)?(?:\b|2?n)", everything):
        counts = "log10"
    elif re.search(r"reversal|\b2 ?n ?f?\b|umkehr|반전", everything):
        counts = "reversals"
    unknown = [aside for aside in asides if not _is_qualifier(aside)]
    other_load = ""
    if field == "attribute" and load and load.cyclic and not re.search(SETTING, words) and not measures:
        is_load = quantity or quantity_of(meaning.unit) in QUANTITIES or re.search(LOAD_WORDS, words)
        for name, pattern in (("minimum", MINIMUM_LOAD), ("mean", MEAN_LOAD)):
            if re.fullmatch(pattern, words) or (is_load and re.search(pattern, everything)):
                other_load = name
    return replace(
        meaning,
        other_load=other_load,
        field=field,
        rank=rank,
        unknown_unit=unknown[0] if unknown and not (meaning.unit or meaning.power) else "",
        quantity=quantity,
        measure=measures[0] if measures else "",
        counts=counts,
    )


def _field(words: str, test_type: str) -> tuple[str, int]:
    if (name := words.replace(" ", "_")) in FIELDS[test_type]:
        return name, EXACT
    for field, rank, pattern in (*DETAIL_RULES, *TYPES[test_type].headers):
        if (re.search if rank == MENTION else re.fullmatch)(pattern, words):
            return field, rank
    return "", 0


def _yes_means(header: str, words: str) -> str | None:
    """What "yes" means under this header: "" where it is not said, None where this is no outcome header."""
    for flag, said in re.findall(r"\b([01]|yes|no|y|n) ?[=:] ?([^,;/)\]=0-9]+)", header.casefold()):
        if (outcome := outcome_of(fold(said))) in (FAILURE, RUNOUT):
            is_yes = flag in ("1", "yes", "y")
            return RUNOUT if is_yes == (outcome == RUNOUT) else FAILURE
    core = " ".join(_FLAG_WORDS.sub(" ", words).split())
    if len(words.split()) <= 4 and outcome_of(words) == RUNOUT and re.match("no ", words):
        return RUNOUT
    unexplained = "=" in header and not re.search(
        r"\b1 ?= ?(?:yes|ja|true)|(?:yes|ja|true) ?= ?1", header.casefold()
    )
    if _FAILED_FLAG.fullmatch(core):
        return "" if unexplained else FAILURE
    if len(core) > 1 and len(core.split()) <= 2 and outcome_of(core) == RUNOUT:
        return "" if unexplained else RUNOUT
    parts = re.split(r"/| or | oder ", header.casefold())
    return "" if {outcome_of(fold(part)) for part in parts} == {FAILURE, RUNOUT} else None


def _is_qualifier(aside: str) -> bool:
    patterns = (LOAD_WORDS, CYCLE_WORDS, FRICTION_WORDS, *_MEASURES.values())
    words = fold(aside)
    return "=" in aside or bool(_QUALIFIER.search(words)) or any(re.search(p, words) for p in patterns)


def parse_unit(text: str) -> tuple[str, int] | None:
    """A unit and a power of ten, from text such as "ksi", "kcycles" or "10^3 psi"."""
    text = text.strip().removeprefix("in ").strip("± ")
    if text.casefold() in _NO_UNIT:
        return "", 0
    if unit := find_unit(text):
        return unit, 0
    if (power := power_of(text)) is not None:
        return "", power
    head, _, tail = text.rpartition(" ")
    if head and (unit := find_unit(tail)) and (power := power_of(head)):
        return unit, power
    return None


def _take_units(header: str) -> tuple[str, list[str], Meaning]:
    """Split a header into its name, its remarks in brackets, and its unit."""
    unit, power, asides = "", 0, []
    for bracket in _BRACKETS.findall(header):
        for part in [bracket] if parse_unit(bracket) else re.split(r"[,;] ", bracket):
            # S and min in brackets are the stress's symbol and its minimum, not seconds and minutes.
            found = None if part in ("S", "min") else parse_unit(part)
            if found:
                unit, power = found[0] or unit, found[1] or power
                asides += ["cycles"] if re.search(CYCLE_WORDS, part.casefold()) else []
            else:
                asides.append(part.strip())
    name = _BRACKETS.sub(" ", header).strip(" :*")
    if not unit and (found := parse_unit(name)) and len(name) > 2 and (found[0] or found[1]):
        return (
            ("cycles" if re.search(CYCLE_WORDS, name.casefold()) else ""),
            asides,
            Meaning(unit=found[0], power=found[1]),
        )
    # After a name these letters are subscripts, as in F_m; after cycles, k and M are scales.
    subscripts = ("s", "min", "1") if re.search(CYCLE_WORDS, name.casefold()) else ("s", "min", "1", "k", "m")
    for cut in re.finditer(r"[ _/,]+|(?<=[a-z가-힣])(?=MPa|GPa|kN|%|[x×] ?10)|(?=×)", name):
        tail = name[cut.end() :].replace("_", " ")
        is_symbol = tail == "N" and re.match(r"log|lg|ln|2", name, re.IGNORECASE)
        found = (
            parse_unit(tail) if cut.start() and tail.casefold() not in subscripts and not is_symbol else None
        )
        if found and (found[1] or (found[0] and not unit)) and not re.search(r"\b[yj]/n$", name, re.I):
            unit, power = unit or found[0], power or found[1]
            name = re.sub(r" in$", "", name[: cut.start()])
            if re.search(CYCLE_WORDS, tail.casefold()):
                asides.append("cycles")
            break
    if not power and re.search(CYCLE_WORDS, name.casefold()):  # "Million cycles to failure"
        for size in (3, 2, 1):
            power = power or power_of(" ".join(name.replace("_", " ").split()[:size])) or 0
    for word in re.split(r"[ _,]+", name):  # in the middle, as in "Stress ksi amplitude"
        if len(word) > 2 and word.casefold() not in ("min", "mill"):
            found_unit = find_unit(word) or ""
            unit = unit or (found_unit if quantity_of(found_unit) == "stress" else "")
            power = power or power_of(word) or 0
    return name, asides, Meaning(unit=unit, power=power)
