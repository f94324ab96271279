"""What labs write for an outcome, in English, German and Korean."""

import re
import unicodedata
from functools import lru_cache

from dogbone.text import gettext_noop

FAILURE, RUNOUT, INVALID, UNCLEAR = "failure", "runout", "invalid", "unclear"

PLANNED, RUNNING, ABORTED = STATES = (
    gettext_noop("planned"),
    gettext_noop("running"),
    gettext_noop("aborted"),
)

_UMLAUTS = str.maketrans("äöüéèΔ∆", "aoueeδδ")
_SAME_DIGITS = str.maketrans("123456789", "000000000")
_BLANKS = frozenset({"", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "nan", "null", "k.a."})
_YES = frozenset({"1", "yes", "y", "true", "ja", "j", "wahr", "예", "네", "유", "있음", "참", "✓", "✔", "√"})
_NO = frozenset({"0", "no", "n", "none", "false", "nein", "falsch", "아니오", "아니요", "무", "없음", "거짓"})

_BROKEN = (
    r"fail(?:ure|ures|ed|s)?|fractur(?:e|es|ed)|broken?|break(?:s|age)?|ruptured?|crack(?:s|ed)?"
    r"|\w*bruch|(?:ge|zer)brochen|ausfall|ausgefallen|versag(?:t|en)|(?:an)?riss|gerissen"
)
_BROKEN_KO = "파단|파괴|파손|파절|균열"
_UNBROKEN = (
    r"run ?outs?|ran out|survi(?:ved|vor|vors|val|ve)|suspen(?:ded|sion)|(?:right ?)?censored|intact|dnf"
    r"|un(?:broken|failed|fractured)|durchl(?:a|ae)ufer|durchgelaufen|(?:u|ue)berlebt|ungebrochen|intakt|zensiert"
)
_NOT = r"(?:no|not|non|never|without|w o|didn t|didnt|kein|keine|keinen|nicht|ohne)"
_RUNOUT = re.compile(
    rf"\b(?:{_UNBROKEN}|{_NOT} ?(?:(?:yet|visible|any|sign of|specimen) )?(?:{_BROKEN})"
    rf"|(?:{_BROKEN}) (?:no|none|nein|free|not (?:observed|reached|found|detected)))\b"
    rf"|(?:미|비|무|안 ?)(?:{_BROKEN_KO})|(?:{_BROKEN_KO})\w{{0,2}} ?(?:없|않|안 ?[됨되함]|미발생|무\b|x\b)"
    r"|런 ?아웃|생존|무한 ?수명|未破断"
)
_NOT_RUNOUT = re.compile(rf"\b(?:{_NOT} (?:a )?(?:{_UNBROKEN})|uncensored)\b")
_FAILURE = re.compile(rf"\b(?!abbruch|\w+abbruch)(?:{_BROKEN})\b|{_BROKEN_KO}")
_NEGATION = re.compile(rf"\b{_NOT}\b|없|않|아님")
_INVALID = re.compile(
    r"\b(?:invalid|void|not valid|discard\w*|reject\w*|exclu\w+|outlier|grips?|gripping|fixture|slip\w*"
    r"|(?:power|machine|rig|equipment|sensor|pump) (?:fail\w*|fault|cut)|outside (?:the |of )?gau?ge"
    r"|ung(?:u|ue)ltig|verworfen|einspann\w*|(?:strom|maschinen)ausfall)\b|무효|그립|물림부"
)
_STOPPED = re.compile(
    r"\b(?:stop(?:ped)?|abort\w*|interrupt\w*|terminated|discontinued"
    r"|halted|removed|running|ongoing|in progress"
    r"|limit reached|infinite|abgebrochen|\w*abbruch|gestoppt|angehalten|lauft)\b|중단|중지|정지|진행"
)
# A run-out word beside these may be about an earlier test, or about the specimen's roundness.
_OTHER_SENSE = re.compile(
    r"\b(?:re ?test\w*|previous\w*|prior|earlier|former|radial|tir|hochgesetzt|zuvor)\b|\d ?[mμu]m\b|재시험"
)
_HINTS_AT_RUNOUT = re.compile(
    r"\b(?:ro|r o|dl|nf|n f|nb|o b|pass(?:ed)?|no damage|undamaged|endured|withstood|bestanden|dauerfest)\b"
    r"|run ?out|durchl|이상 ?없|합격"
)
_STATES = {
    ABORTED: r"\b(?:abort\w*|cancell?ed|abandoned|scrapped|abgebrochen|\w*abbruch|storniert)\b|중단|취소",
    RUNNING: r"\b(?:running|ongoing|on going|in (?:progress|test|work)|under ?way|(?:on|under) test"
    r"|lauft|laufend|in (?:arbeit|prufung))\b|^started|^testing$|진행|시험 ?중$",
    PLANNED: r"\b(?:planned|scheduled|pending|queued|waiting|tb[dct]|to ?do|untested|geplant|offen"
    r"|to be (?:tested|done|run)|not (?:yet )?(?:tested|started|run|done)|ausstehend|ungepruft)\b"
    r"|^open$|예정|계획|대기|미시험",
}
_ARROWS = frozenset({"+", ">", "→", "->", "↑", "↗", "⇒"})


def fold(text: str) -> str:
    """Lower case with single spaces between words, so that spellings can be compared."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(_UMLAUTS)
    return " ".join(re.findall(r"[^\W_]+", text))


def token(cell: str) -> str:
    """A cell as an entry of a column of flags, where signs count and 1.0 is 1."""
    text = unicodedata.normalize("NFKC", cell).casefold().strip()
    if re.fullmatch(r"-?\d+([.,]0*)?(e\+?0+)?", text):
        return re.split("[.,e]", text)[0]
    return "" if text in _BLANKS else fold(text) or text


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def yes_or_no(entry: str, entries: set[str]) -> bool | None:
    """Read a flag among the other entries of its column: X is a tick, except beside O, where it is "no"."""
    if entry in _YES or entry in _NO:
        return entry in _YES
    if entry in ("t", "f") and "t" in entries:
        return entry == "t"
    if entry in ("o", "○") and entries & {"x", "×"}:
        return True
    if entry in ("x", "×"):
        return False if entries & {"o", "○"} else (True if "" in entries else None)
    return None


def outcome_of(entry: str, entries: set[str] | frozenset[str] = frozenset()) -> str:
    """What an entry of an outcome column says, or "" where it is not known."""
    if entry in _ARROWS or entry in ("ro", "r o", "dl"):
        return RUNOUT
    if entry == "f" and "t" not in entries:
        return FAILURE
    # A lone letter is clear only beside its opposite: R may be "rupture".
    if (entry in ("r", "s", "c", "nf") and "f" in entries) or (entry == "d" and "b" in entries):
        return RUNOUT
    if entry == "b" and entries & {"d", "dl"}:
        return FAILURE
    return _phrase(entry)


@lru_cache(maxsize=1024)
def state_of(cell: str) -> str:
    """One of STATES where the cell says that the test has no result, and says no outcome."""
    text = fold(cell[:100])
    found = next((state for state, pattern in _STATES.items() if re.search(pattern, text)), "")
    return "" if _RUNOUT.search(text) or (_FAILURE.search(text) and not _INVALID.search(text)) else found


def remark_of(cell: str) -> str:
    """What a free remark says about the outcome, or "" where it says nothing."""
    return _remark(cell.translate(_SAME_DIGITS))  # most remarks in a long file differ only in their numbers


@lru_cache(maxsize=1024)
def _remark(cell: str) -> str:
    if cell in _ARROWS:
        return UNCLEAR
    text = fold(cell)
    if text in ("ro", "r o", "dl"):
        return RUNOUT
    said = _phrase(text)
    if said == RUNOUT and (
        "?" in cell or (re.search("crack|riss|균열", text) and not re.search(_UNBROKEN, text))
    ):
        return UNCLEAR
    return UNCLEAR if not said and _HINTS_AT_RUNOUT.search(text) else said


@lru_cache(maxsize=1024)
def _phrase(text: str) -> str:
    if _INVALID.search(text):
        return UNCLEAR if _RUNOUT.search(text) else INVALID
    if _NOT_RUNOUT.search(text):
        return FAILURE
    rest, runouts = _RUNOUT.subn(" ", text)
    broken = _FAILURE.search(rest)
    if runouts:
        return UNCLEAR if broken or _OTHER_SENSE.search(text) else RUNOUT
    if _STOPPED.search(text) or (broken and _NEGATION.search(text)):
        return UNCLEAR
    return FAILURE if broken else ""
