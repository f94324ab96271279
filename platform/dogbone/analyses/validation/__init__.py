"""Published and exact values beside Dogbone's, worked out afresh, as a page for an auditor."""

from collections.abc import Callable
from pathlib import Path

import numpy
import scipy

from dogbone import __version__
from dogbone.analyses.validation import design, fatigue, reliability, samples
from dogbone.analyses.validation.checks import EXACT, PROGRAM, PUBLISHED, SIMULATED, References, Topic

__all__ = ["validation_page"]

_INTRODUCTION = """# Validation

Written by `dogbone validate`, with Dogbone {dogbone}, NumPy {numpy} and SciPy {scipy}.
**{met} of {total} checks agree.**

Each row sets a reference beside what Dogbone computes, and gives the difference allowed. They show that the
arithmetic is right. They do not show that a model suits your tests, nor how often a bound holds when the
tests chose the model: [Coverage](performance.md#coverage) measures that. To repeat them on your installation,
put the public data sets and reference values in a folder, and run `dogbone validate --reference FOLDER`.

| The reference is | Checks | What that shows |
|---|--:|---|
{kinds}
"""
_EVIDENCE = {
    PUBLISHED: ("Published", "Dogbone gives what a paper or a standard printed."),
    PROGRAM: ("From another program", "Two implementations agree. Both could share a mistake of method."),
    EXACT: ("Exact", "The numerics match a closed form or a slow integral of the same formula."),
    SIMULATED: ("Simulated", "It agrees with an independent simulation, to within the noise of both."),
}


def validation_page(folder: Path, progress: Callable[[float, str], None]) -> tuple[str, bool]:
    """The page as Markdown, and whether every check agrees."""
    references, topics = References(folder), []
    makers = [*fatigue.TOPICS, *samples.TOPICS, *design.TOPICS, *reliability.TOPICS]
    for done, make in enumerate(makers):
        progress(done / len(makers), make.__name__.replace("_", " "))
        topics.append(make(references))
    agreed = [check.agrees for topic in topics for check in topic.checks]
    versions = {"dogbone": __version__, "numpy": numpy.__version__, "scipy": scipy.__version__}
    kinds, sections = [], []
    for evidence, (title, meaning) in _EVIDENCE.items():
        own = [topic for topic in topics if topic.evidence == evidence]
        kinds.append(f"| {title} | {sum(len(topic.checks) for topic in own)} | {meaning} |")
        sections += [f"## {title}\n", *map(_section, own)]
    introduction = _INTRODUCTION.format(
        met=sum(agreed), total=len(agreed), kinds="\n".join(kinds), **versions
    )
    return "\n".join([introduction, *sections]), all(agreed)


def _section(topic: Topic) -> str:
    marks = {True: "yes", False: "**NO**"}
    rows = [
        f"| {c.what} | {c.reference:.7g} | {c.found:.7g} | {c.allowed:.2g} | {marks[c.agrees]} |"
        for c in topic.checks
    ]
    table = ["| Value | Reference | Dogbone | Allowed | Agrees |", "|---|--:|--:|--:|---|", *rows]
    return "\n".join(
        [
            f"### {topic.title}",
            "",
            topic.source,
            "",
            *table,
            "",
            *([topic.remark, ""] if topic.remark else []),
        ]
    )
