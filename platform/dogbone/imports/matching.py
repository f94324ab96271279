"""Which rows of a file are stored already, which have changed, and which are new. No Django.

A specimen id says which test a row is. Without one, equal values alone do not: two specimens can
give equal results, and run-outs at one load always do. So such rows are compared only with earlier
versions of the same file. Where it is unclear whether a file is one, the user decides.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import itemgetter
from typing import Any, Literal

from dogbone.records.series_data import TestValues
from dogbone.records.types import is_unbroken

__all__ = ["Match", "Plan", "Stored", "match_moved", "match_rows"]

Action = Literal["added", "unchanged", "updated", "kept"]
# For a changed row: take the file's values, keep the stored ones, or store it as a further test.
CHOICES: dict[str, Action] = {"update": "updated", "keep": "kept", "add": "added"}
_DIGITS = 11  # a unit conversion or a spreadsheet may alter the digits past these


@dataclass(slots=True)
class Stored:
    test: TestValues
    imported: TestValues  # as a file last gave it, before any correction
    lineage: int | None  # None for typed tests


@dataclass(slots=True)
class Match:
    values: TestValues
    stored: Stored | None = None
    changes: TestValues = field(default_factory=dict)
    doubtful: bool = False  # it equals the stored test, but may be another with the same result
    moves: bool = False  # its condition was corrected, so it belongs to another series

    @property
    def needs_decision(self) -> bool:
        return bool(self.changes) or self.doubtful


@dataclass
class Plan:
    matches: list[Match]  # one for each row, in the file's order
    lineage: int | None = None
    missing: int = 0  # tests from this file's earlier versions that it no longer has
    lookalikes: int = 0  # new rows with the same values as a stored test from elsewhere


def match_rows(
    rows: Sequence[TestValues],
    stored: Sequence[Stored],
    measured: Sequence[str],
    given: Sequence[str],
    same_name: Collection[int | None] = (),
) -> Plan:
    """`measured` are the fields that make a result; `given` all those that the file has a say on.

    `same_name` are the lineages that have had a file of this one's name.
    """
    plan = Plan([Match(values) for values in rows])
    if not stored:
        return plan

    def result(values: TestValues) -> Hashable:
        return tuple(_rounded(values.get(name)) for name in measured)

    def whole(values: TestValues) -> Hashable:
        return result(values), *(_rounded(values.get(name)) for name in given if name != "order")

    free = _pair_named(plan.matches, stored, measured, result)
    # Stored tests with an id are compared too: the file may have lost that column, or gained it.
    rest = [match for match in plan.matches if not match.stored]
    all_named = all(match.values["specimen"] for match in rest)
    comparable = [item for item in free if not (all_named and item.test["specimen"])]
    kinship = _kinship(plan.matches, stored, comparable, result, same_name)
    earlier = [item for item in comparable if item.lineage in kinship]
    gone = _pair(rest, earlier, whole, _same_specimen)
    gone = _pair(rest, gone, result, _same_specimen)
    gone = _pair(
        rest, gone, _life, lambda match, item: bool(_life(item.test)) and _same_specimen(match, item)
    )
    gone = _pair_edited(plan.matches, earlier, [item for item in gone if kinship[item.lineage]])
    plan.missing = len(gone)

    taken = {id(match.stored) for match in rest}
    elsewhere = {result(item.test): bool(item.test["specimen"]) for item in free if id(item) not in taken}
    for match in rest:
        if match.stored:
            match.doubtful = not kinship[match.stored.lineage]
        elif (named := elsewhere.get(result(match.values))) is not None:
            plan.lookalikes += not (named and match.values["specimen"] and is_unbroken(match.values))
    for match in plan.matches:
        if match.stored:
            match.changes = _changes(match.values, match.stored, given)
    lineages = Counter(
        m.stored.lineage for m in plan.matches if m.stored and m.stored.lineage and not m.doubtful
    )
    plan.lineage = lineages.most_common(1)[0][0] if lineages else None
    return plan


def match_moved(matches: Sequence[Match], stored: Sequence[Stored], measured: Sequence[str]) -> int:
    """Pair new rows with tests that the same file had under another condition. Returns how many."""
    taken = {id(match.stored) for match in matches}
    continued = {match.stored.lineage for match in matches if match.stored} - {None}
    gone = [item for item in stored if id(item) not in taken and item.lineage in continued]
    new = [match for match in matches if not match.stored]
    _pair(new, gone, lambda values: (values["specimen"], *(_rounded(values.get(n)) for n in measured)))
    for match in new:
        if match.stored:
            match.changes = _changes(match.values, match.stored, ["attributes"])
            match.moves = bool(match.changes)
    return sum(bool(match.stored) for match in new)


def _pair_named(
    matches: Sequence[Match],
    stored: Sequence[Stored],
    measured: Sequence[str],
    result: Callable[[TestValues], Hashable],
) -> list[Stored]:
    named = [match for match in matches if match.values["specimen"]]
    free = _pair(named, stored, itemgetter("specimen", *measured))  # settles most rows, without rounding
    free = _pair(named, free, lambda values: (_plain_id(values), result(values)))
    continued = {match.stored.lineage for match in named if match.stored}

    def is_edit(match: Match, item: Stored) -> bool:
        """In another file, a run-out that comes again at a higher load is a retest."""
        return item.lineage in continued or not (
            item.test.get("runout") and match.values["stress"] > item.test["stress"]
        )

    return _pair(named, free, lambda values: (values["specimen"], bool(values.get("retest"))), is_edit)


def _plain_id(values: TestValues) -> str:
    """A spreadsheet turns 007 into 7."""
    return re.sub(r"(?<!\d)0+(?=\d)|[\s_]", "", values["specimen"].casefold())


def _life(values: TestValues) -> Hashable:
    """A failure's exact count is all but unique, and outlasts a recalculation of its load."""
    return None if is_unbroken(values) or not (values.get("cycles") or 0) % 1000 else values["cycles"]


def _rounded(value: Any) -> Hashable:
    if isinstance(value, dict):
        return tuple(sorted(value.items()))
    return f"{value:.{_DIGITS}g}" if isinstance(value, float | int) else value


def _same_specimen(match: Match, item: Stored) -> bool:
    return not (match.values["specimen"] and item.test["specimen"])


def _pair(
    matches: Sequence[Match],
    stored: Sequence[Stored],
    key: Callable[[TestValues], Hashable],
    allowed: Callable[[Match, Stored], bool] = lambda match, item: True,
) -> list[Stored]:
    """Give rows the first stored test with their key, as imported or as corrected. Returns the rest."""
    free = list(stored)
    for version in ("imported", "test"):
        waiting = [match for match in matches if not match.stored]
        if not (waiting and free):
            break
        by_key: dict[Hashable, list[Stored]] = defaultdict(list)
        for item in reversed(free):
            by_key[key(getattr(item, version))].append(item)
        taken = set()
        for match in waiting:
            if (queue := by_key.get(key(match.values))) and allowed(match, queue[-1]):
                match.stored = queue.pop()
                taken.add(id(match.stored))
        free = [item for item in free if id(item) not in taken]
    return free


def _kinship(
    matches: Sequence[Match],
    stored: Sequence[Stored],
    candidates: Sequence[Stored],
    result: Callable[[TestValues], Hashable],
    same_name: Collection[int | None],
) -> dict[int | None, bool]:
    """The lineages that this file may continue: True where it surely does, False where it is unclear."""
    rows = [match.values for match in matches if not match.stored]
    results = [result(values) for values in rows]
    in_file, neighbours, lives = Counter(results), set(pairwise(results)), set(map(_life, rows)) - {None}
    telling = {key for key, values in zip(results, rows, strict=True) if not is_unbroken(values)}
    sizes = Counter(item.lineage for item in stored)
    by_id = Counter(match.stored.lineage for match in matches if match.stored)
    groups: dict[int | None, list[Stored]] = defaultdict(list)
    for item in candidates:
        groups[item.lineage].append(item)
    found = {}
    for lineage, items in groups.items():
        versions = ([result(getattr(item, version)) for item in items] for version in ("imported", "test"))
        keys = max(versions, key=lambda each: (in_file & Counter(each)).total())
        shared, size, named = (Counter(keys) & in_file).total(), sizes[lineage], lineage in same_name
        count = shared + by_id[lineage]
        # Rounded values repeat by chance, but not in their order. A file may also be a long one's excerpt.
        in_order = 2 * sum(pair in neighbours for pair in pairwise(keys)) >= shared - 1
        large_share = 2 * count >= size or (count > 1 and 2 * count >= len(matches))
        whole = count == size or (named and shared == len(rows) and 2 * count >= size)
        distinct = named or bool(by_id[lineage]) or not telling.isdisjoint(keys)
        same_lives = sum(_life(item.imported) in lives for item in items)
        if (large_share and distinct and (whole or in_order)) or (same_lives > 1 and 2 * same_lives >= size):
            found[lineage] = True
        elif large_share and (named or count >= 0.8 * min(size, len(matches))):
            found[lineage] = False
    return found


def _pair_edited(matches: Sequence[Match], earlier: Sequence[Stored], gone: list[Stored]) -> list[Stored]:
    """An unknown row that stands where a vanished one stood is probably that row, edited."""
    following = dict(zip([0, *map(id, earlier)], earlier, strict=False))
    free = {id(item): item for item in gone}
    previous = 0
    for match in matches:
        candidate = following.get(previous)
        if not match.stored and candidate and id(candidate) in free and _same_specimen(match, candidate):
            match.stored = free.pop(id(candidate))
        if match.stored:
            previous = id(match.stored)
    # In a sorted file an edited row also moves. A needless question costs less than a double test.
    unnamed = [match for match in matches if not match.stored and not match.values["specimen"]]
    edited = [item for item in free.values() if not item.test["specimen"] and item.lineage]
    rolled_off = all(
        one is other for one, other in zip(edited, earlier, strict=False)
    )  # only the oldest went
    if len(edited) <= len(earlier) // 2 and not (rolled_off and len(edited) > 1):
        for match, item in zip(unnamed, edited, strict=False):
            match.stored = free.pop(id(item))
    return list(free.values())


def _changes(values: TestValues, stored: Stored, given: Sequence[str]) -> TestValues:
    """What the file changed since it was last imported. A correction made here is not undone."""
    changes = {
        name: values[name]
        for name in given
        if name != "attributes"
        and (name != "order" or values[name] is not None)
        and values[name] != stored.test[name]
        and not (_equal(values[name], stored.imported.get(name)) or _equal(values[name], stored.test[name]))
    }
    before, now = stored.imported["attributes"], stored.test["attributes"]
    altered = {k: v for k, v in values["attributes"].items() if v not in (before.get(k), now.get(k))}
    # A derived column that the stored test lacks is no news from the file.
    if altered and (changes or any("(derived)" not in name or name in now for name in altered)):
        changes["attributes"] = now | altered
    return changes


def _equal(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=10.0**-_DIGITS)
    return bool(one == other)
