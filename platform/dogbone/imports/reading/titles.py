"""The conditions that a block's or a column's title states."""

import re

from dogbone.records.conditions.headers import BATCH, meaning_of

from .legends import COMMENT
from .words import FAILURE, RUNOUT, outcome_of, token

# The names of the columns that titles become. Stored with the tests, so never translated.
CONDITION, TEMPERATURE, RESULT = "Condition", "Temperature", "Result"

_NUMBER = r"[-+−–]? ?\d+(?:[.,]\d+)?"
_RATIO = re.compile(rf"\bR(?: ?[=:] ?| ?(?=[-−]?\d+[.,]\d|[-−]\d))({_NUMBER}|[-−]?∞|-?inf\b)")
_DEGREES = re.compile(rf"(?:\b(?:T|temp\w*\.?) ?[=:]? ?|\bat )?({_NUMBER} ?(?:[°º] ?[CF]\b|℃))", re.I)
_PAIR = re.compile(r"([^\W\d][^=:]{0,40}?) ?[=:] ?(\S.{0,80})")


def conditions_in(title: str) -> dict[str, str]:
    text = COMMENT.sub("", " ".join(title.split())[:200])
    if len(text.split()) < 3 and outcome_of(token(text)) in (FAILURE, RUNOUT):
        return {RESULT: text.strip(":")}
    found = {}
    for name, pattern in (("R", _RATIO), (TEMPERATURE, _DEGREES)):
        if match := pattern.search(text):
            found[name] = re.sub(r"^[−–-] ?", "-", match[1])
            text = f"{text[: match.start()]}; {text[match.end() :]}"
    rest = []
    for part in filter(None, (part.strip(" ():,-–") for part in re.split(r";|, ", text))):
        name, _space, label = part.rpartition(" ")
        if pair := _PAIR.fullmatch(part):
            found[pair[1]] = pair[2]
        elif name and meaning_of(name) == BATCH:
            found[name] = label
        else:
            rest.append(part)
    return found | ({CONDITION: ", ".join(rest)} if rest else {})


def as_columns(titles: list[dict[str, str]]) -> dict[str, list[str]]:
    """One column for each name. Titles that differ only in an unknown name still part their blocks."""
    names = dict.fromkeys(name for title in titles for name in title)
    columns = {name: [title.get(name, "") for title in titles] for name in names}
    differing = [name for name, cells in columns.items() if len(set(cells)) > 1]
    if not any(meaning_of(name) or name == RESULT for name in differing):
        columns[CONDITION] = [", ".join(f"{n} = {title.get(n, '')}" for n in differing) for title in titles]
    return {name: cells for name, cells in columns.items() if any(cells)}
