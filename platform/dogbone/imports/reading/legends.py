"""What the text above a table says about its columns."""

import re

from .headers import MEASURED, meaning_of

COMMENT = re.compile(r"^(?:[#%!;*]+|//+) *")
_LIST_LABEL = re.compile(r"^(?:columns?|fields?|variables?|header|format|spalten)\b[^:=]{0,20}[:=] *", re.I)
_NUMBERED = re.compile(
    r"(?:(?:col(?:umn)?|spalte|field)\.? *#?(\d{1,3}) *[-.:)=]?|\(?(\d{1,3}) ?[-.:)=]) +(.+)", re.I
)
_SMALL_WORDS = frozenset(
    [
        "a",
        "an",
        "the",
        "was",
        "were",
        "is",
        "are",
        "has",
        "have",
        "been",
        "this",
        "these",
        "that",
        "and",
        "with",
        "by",
        "from",
        "for",
        "on",
        "der",
        "die",
        "das",
        "und",
        "mit",
        "wurden",
    ]
)


def is_prose(cells: list[str]) -> bool:
    """A sentence, an item of a list or a setting, however the separator has cut it."""
    filled = [cell for cell in cells if cell]
    text = COMMENT.sub("", " ".join(filled))
    words = text.casefold().split()
    return (
        bool(_NUMBERED.match(text))
        or "=" in filled
        or (len(filled) == 1 and (" = " in re.sub(r"[(\[].*", "", text) or len(words) > 8))
        or (len(words) > 5 and len(_SMALL_WORDS.intersection(words)) > 1 + len(words) // 15)
    )


def names_in(titles: list[str], width: int, test_type: str) -> list[str]:
    """A line that lists the columns, though not with the table's own separator."""
    for distance, title in enumerate(reversed(titles)):
        if distance > 2 and not _LIST_LABEL.match(COMMENT.sub("", title)):
            continue
        text = _LIST_LABEL.sub("", COMMENT.sub("", title[:2000]))
        for between in (r" *[\t;|] *", r" *, *(?![^(\[]*[)\]])", r"  +", r" +(?![(\[])"):
            names = re.split(between, text.strip())
            fields = {meaning_of(name, test_type).field for name in names if len(names) == width > 1}
            if (
                fields & set(MEASURED[test_type])
                and not is_prose(names)
                and len(fields - {""}) > (between[:2] == " +")
            ):
                return names
    return []


def descriptions_in(titles: list[str], headers: list[str], width: int) -> list[str]:
    """From lines such as "2. cycles to failure" or "N = cycles to failure"."""
    found = [""] * width
    for title in titles:
        text = " ".join(COMMENT.sub("", title[:300]).split())
        if (item := _NUMBERED.match(text)) and 0 < (number := int(item[1] or item[2])) <= width:
            found[number - 1] = item[3]
        elif "response variable" in text.casefold() and "Y" in headers[:width]:
            found[headers.index("Y")] = found[headers.index("Y")] or text
        elif pair := re.match(r"(?:.* )?(\S+) ?[=:] .+", text):
            for index, header in enumerate(headers[:width]):
                found[index] = text if header == pair[1] else found[index]
    return found
