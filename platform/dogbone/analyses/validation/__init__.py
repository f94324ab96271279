"""Published and exact values beside Dogbone's, worked out afresh, as a page for an auditor."""

from collections.abc import Callable
from pathlib import Path

import numpy
import scipy

from dogbone import __version__
from dogbone.analyses.validation import design, fatigue, reliability, samples
from dogbone.analyses.validation.checks import References, Topic

__all__ = ["validation_page"]

_INTRODUCTION = """# Validation

Written by `dogbone validate`, with Dogbone {dogbone}, NumPy {numpy} and SciPy {scipy}.
**{met} of {total} checks agree.**

Each row sets a published value, or one from a closed form, integration or a large simulation, beside what
Dogbone computes, and gives the difference allowed. To repeat it on your installation, put the public data
sets and reference values in a folder, and run `dogbone validate --reference FOLDER`.
"""


def validation_page(folder: Path, progress: Callable[[float, str], None]) -> tuple[str, bool]:
    """The page as Markdown, and whether every check agrees."""
    references, topics = References(folder), []
    makers = [*fatigue.TOPICS, *samples.TOPICS, *design.TOPICS, *reliability.TOPICS]
    for done, make in enumerate(makers):
        progress(done / len(makers), make.__name__.replace("_", " "))
        topics.append(make(references))
    agreed = [check.agrees for topic in topics for check in topic.checks]
    versions = {"dogbone": __version__, "numpy": numpy.__version__, "scipy": scipy.__version__}
    return "\n".join(
        [_INTRODUCTION.format(met=sum(agreed), total=len(agreed), **versions), *map(_section, topics)]
    ), all(agreed)


def _section(topic: Topic) -> str:
    marks = {True: "yes", False: "**NO**"}
    rows = [
        f"| {c.what} | {c.reference:.7g} | {c.found:.7g} | {c.allowed:.2g} | {marks[c.agrees]} |"
        for c in topic.checks
    ]
    table = ["| Value | Reference | Dogbone | Allowed | Agrees |", "|---|--:|--:|--:|---|", *rows]
    return "\n".join(
        [f"## {topic.title}", "", topic.source, "", *table, "", *([topic.remark, ""] if topic.remark else [])]
    )
