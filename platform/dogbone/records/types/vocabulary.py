"""The headers that several types of test share, in English, German and Korean.

Patterns are matched against a header in lower case, without its unit, punctuation or umlauts.
"""

# How sure a match is. A MENTION may stand anywhere in a header; a SYNONYM or HINT must fit all of it.
EXACT, SYNONYM, MENTION, HINT = 4, 3, 2, 1
# (field, rank, pattern). The field may also be "outcome", or "attribute" for a header that is none.
HeaderRule = tuple[str, int, str]

_NUMBER = r"(?: ?(?:id|no|nr|num|number|nummer|name|label|code|bezeichnung|번호|명))?"
LOAD_WORDS = (
    r"stress|spannung|응력|strain|dehnung|변형[률율]|\bloads?\b|contrainte|esfuerzo|应力|応力|force|kraft|^last$"
    r"|belastung|하중|sigma|σ"
)
SETTING = (
    r"\b(?:ratio|rate|speed|freq\w*|temp\w*|time|limit|target|planned|predicted|expected|concentration|intensity"
    r"|factor|type|mode|cell|unit|units|origin|location|site|position|area|diameter|class|grade|std|sd|error"
    r"|cluster|index|residual strength)\b"
    r"|verhaltnis|frequenz|grenz|geschwindigkeit|klasse|einheit|응력비|하중비|속도|한도|위치|단위"
)

DETAIL_RULES = (
    (
        "exclusion_reason",
        SYNONYM,
        r"(?:exclusion|exclude) reason|reason for exclusion|ausschlussgrund|제외 ?사유",
    ),
    (
        "notes",
        SYNONYM,
        r"(?:test )?(?:notes?|remarks?|comments?|observations?)|(?:be|an)merkung(?:en)?|kommentare?",
    ),
    ("notes", SYNONYM, r"notiz(?:en)?|hinweise?|memo|비고|메모|특이 ?사항"),
    (
        "tested_on",
        SYNONYM,
        r"(?:test ?)?date(?: tested| of test| ?time)?|tested(?: on)?|(?:pr(?:u|ue)f|versuchs|test)?datum",
    ),
    ("tested_on", SYNONYM, r"시험 ?(?:일|일자|날짜|일시)|날짜|일자"),
    (
        "specimen",
        SYNONYM,
        rf"(?:test )?(?:specimen|sample|spec|coupon|proben?|pr(?:u|ue)fling|시편|시험편|시료){_NUMBER}",
    ),
    ("specimen", HINT, rf"id|name|label|test id|(?:serial|part|bolt|schrauben?|볼트){_NUMBER}|bezeichnung"),
    ("order", SYNONYM, r"(?:test |run )?(?:order|sequence)|seq|reihenfolge|lfd nr|(?:시험 ?)?순서|순번"),
    ("order", HINT, r"no|nr|번호|(?:test|run|versuchs?|시험) ?(?:no|nr|number|nummer|번호)"),
)
OUTCOME_RULES = (
    (
        "outcome",
        SYNONYM,
        r"(?:test |specimen |failure )?(?:status|results?|outcomes?|state)|(?:pr(?:u|ue)f|versuchs)?ergebnis",
    ),
    ("outcome", SYNONYM, r"befund|zustand|(?:시험 ?)?결과|상태|판정|cens(?:or|oring)?(?: \w+)?|event"),
    ("outcome", HINT, r"flag|indicator|marker|kennung|kennzeichen|f s|s f|f r|f ro|pass fail"),
)
