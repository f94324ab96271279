"""What a header says that its column holds, in English, German and Korean."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from dogbone.text import gettext_noop as N_

CONDITION, BATCH, NEITHER = "condition", "batch", "neither"
ROLES = {CONDITION: N_("a condition"), BATCH: N_("a batch"), NEITHER: N_("neither")}

_UMLAUTS = str.maketrans({"ä": "a", "ö": "o", "ü": "u"})
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_DEGREES = re.compile(r"[°º] ?[cf]\b|\bdeg(?:rees?)?[ _]?[cf]\b|celsius|fahrenheit")
_NO = r"(?:no|nr|id|num|number|nummer)?"

# What was seen or worked out afterwards, whatever else its header says.
_OBSERVED = re.compile(
    r"\b(?:derived|fracture|failure|failed|crack|origin|initiation|site|rise|increase|delta|transition|melting"
    r"|tolerance|uncertainty|error|sd|std|sensor|cost|price|density|modulus|comments?|notes?|remarks?)\b"
    r"|bruch|riss|anstieg|erhohung|파단|파괴|파면|균열|상승|δ"
)
# The first that fits holds: a material's lot is a batch, and a heat treatment is no heat.
_MEANINGS = [
    (meaning, re.compile(pattern))
    for meaning, pattern in (
        (
            "stress_ratio",
            r"^(?:r|rs|r (?:σ|ε|sigma|eps|value|wert|nominal|soll|ist|set|actual|measured)|r ?값|r ?비)$"
            r"|\b(?:stress|load|strain|force|r|cycle|asymmetry|fatigue) ?ratios?\b|^ratio(?: r)?$"
            r"|(?:spannungs|last|kraft|dehnungs|r ?)verha?e?ltnis|응력 ?비|하중 ?비|변형[률율] ?비|応力比",
        ),
        (
            "other",
            r"\b(?:heat ?treat\w*|temper(?:ed|ing)?|anneal\w*|age?ing|aged|cur(?:e|ing)|post ?process\w*)\b"
            r"|wa?e?rmebehandlung|anlass|auslagerung|열 ?처리|시효",
        ),
        ("temperature", r"\b(?:test|room|lab)?temp(?:erature?s?)?\b|temperatur|pru?e?ftemp|온도|温度"),
        ("humidity", r"humidity|^r ?h$|feuchte|feuchtigkeit|습도"),
        (
            BATCH,
            rf"\b(?:lots?|batch(?:es)?|labs?|laboratory|heat|melt|cast|panel|plate|coil|billet|ingot){_NO}\b"
            rf"(?! (?:thick|width|length|size|iron|steel|alloy|material|type|input))"
            rf"|\b(?:machine|rig|operator|technician|tester|tested by){_NO}\b(?! (?:speed|stiff|freq))"
            rf"|\b(?:\w*(?<!dis)charge|chargen|los|(?:fertigungs|produktions|liefer|pruf)los|\w*labor"
            rf"|laboratorium|schmelzen?|prufstelle|platte|\w*maschine|prufstand|prufer|bediener){_NO}\b"
            r"|(?:로트|롯트|배치|뱃치|시험소|실험실|시험실|연구소|시험기관|패널|시험기|시험자|작업자|장비)"
            r"(?:번호|명)?\b",
        ),
        ("rate", r"\b(?:strain|loading|stress) rate\b|dehn(?:ungs)?rate|변형[률율]? ?속도"),
        (
            "surface_finish",
            r"^(?:surface|finish)$|\bsurface (?:finish|condition|treatment|state|type|prep\w*)"
            r"|\b(?:coating|plating)s?\b(?! (?:thick|weight|mass))|^oberfla?e?che$|beschichtung$"
            r"|oberfla?e?chen(?:zustand|behandlung|gute)|표면 ?(?:처리|상태|마감)|^표면$|코팅$|도금$",
        ),
        (
            "material",
            r"\b(?:materials?|alloys?|grade|steel|resin|polymer|adhesive)"
            r"(?: (?:name|id|no|nr|number|code|type|grade|designation|system|class))?$"
            r"|(?:werkstoff|legierung|stahlsorte)(?:e|nr|nummer|bezeichnung| nr)?$"
            r"|(?:재료|재질|소재|합금|강종)명?$|材料",
        ),
        ("bolt", r"^(?:bolt|thread|screw) size$|^(?:gewinde|schraubengrosse)$|볼트 ?규격"),
        (
            "other",
            r"\b(?:conditions?|conditioning|cond|env|environments?|medium|atmosphere|treatment|lubric\w+|lube"
            r"|orientation|direction|lay ?up|stacking|process|peen\w+|waveform|kt|k t|notch(?:ed)?|geometry"
            r"|stress concentration|property class|strength class|exposure)\b"
            r"|^loading$|\b(?:load(?:ing)?|test|specimen|joint|weld|control) (?:type|mode)\b"
            r"|bedingung|umgebung|atmosphare|behandlung|schmier|orientierung|richtung|kerb|formzahl|geometrie"
            r"|(?:werkstoff|material|proben)zustand|(?:belastungs|beanspruchungs|last)art|festigkeitsklasse"
            r"|조건|환경|분위기|윤활|방향|적층|노치|공정|형상",
        ),
    )
]


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """In lower case with single spaces, without what stands in brackets."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", header))
    bare = _BRACKETS.sub(" ", spaced).casefold().translate(_UMLAUTS)
    return " ".join(re.findall(r"[^\W_]+", bare))


def unit_of(header: str) -> str:
    found = _BRACKETS.findall(header)
    return found[-1].strip() if found else ""


def column_key(header: str) -> str:
    """Equal for the spellings of one header, so that a mark finds its column in the next file."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold())) or header


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> str:
    """A series' field such as "temperature", another sort of condition, BATCH, or "" for neither."""
    words, whole = words_of(header), unicodedata.normalize("NFKC", header).casefold()
    if _OBSERVED.search(column_key(header)):
        return ""
    if words == "r" and re.fullmatch(r"[mkgµμ]?(m|pa|n)|in|ksi|n/mm.", unit_of(whole)):
        return ""  # a radius or a resistance
    found = next((meaning for meaning, pattern in _MEANINGS if pattern.search(words)), "")
    in_degrees = _DEGREES.search(whole) or re.fullmatch(r"t[ _]?[(\[]?[ckf][)\]]?", whole)
    return found or ("temperature" if in_degrees else "")


def role_of(header: str, marks: Mapping[str, str] | None = None) -> str:
    """`marks` are what users said that columns are, by `column_key`."""
    if marks and (marked := marks.get(column_key(header))):
        return marked
    meaning = meaning_of(header)
    return meaning if meaning == BATCH else CONDITION if meaning else NEITHER


def to_celsius(value: float, text: str) -> float:
    """`text` is the header, with a cell that may name the unit."""
    plain = unicodedata.normalize("NFKC", text)
    if re.search(r"(?:[°º(\[_ \d]|deg)F\b|(?i:fahrenheit)|_f\b", plain):
        return (value - 32) / 1.8
    return value - 273.15 if re.search(r"[(\[_ \d]K\b|(?i:kelvin)|_k\b", plain) else value
