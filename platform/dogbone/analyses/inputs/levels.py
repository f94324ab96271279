"""Design levels as people write them, such as R90C95."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from dogbone.text import gettext as _

LEVEL = r"R(\d+(?:\.\d+)?)C(\d+(?:\.\d+)?)"


def _tidy_levels(given: Any) -> str:
    text = " ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    words = list(dict.fromkeys(re.findall(r"[^\s,;]+", text.upper())))
    found = [re.fullmatch(LEVEL, word) for word in words]
    if len(words) > 4 or not all(
        each and all(50 <= float(x) <= 99.99 for x in each.groups()) for each in found
    ):
        raise ValueError(_("write up to four levels such as R90C90, with each percentage from 50 to 99.99"))
    return " ".join(words)


LevelsText = Annotated[str, BeforeValidator(_tidy_levels)]


def levels_in(text: str) -> list[tuple[float, float]]:
    """The reliability and confidence of each level."""
    return [(float(r) / 100, float(c) / 100) for r, c in re.findall(LEVEL, text)]
