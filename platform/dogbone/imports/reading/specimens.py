"""What a repeated specimen id means: a retest, a slip, or the name of a group."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from dogbone.records.conditions.headers import meaning_of
from dogbone.records.types import TYPES, is_unbroken
from dogbone.text import gettext as _

from .findings import Findings, listed
from .types import Record
from .words import is_blank


def _tells_apart(header: str) -> bool:
    """A condition that is written as it was set. A temperature is often measured."""
    return meaning_of(header) in ("stress_ratio", "material", "surface_finish", "other")


def _key(record: Record) -> tuple[str, ...]:
    """Each material or stress ratio of a campaign may count its specimens from one."""
    return (record.specimen, *(cell for name, cell in record.attributes.items() if _tells_apart(name)))


def unname_groups(records: list[Record], header: str, findings: Findings) -> None:
    """Where the labels cannot be specimens, which break only once, they become another column."""
    labels = {record.specimen for record in records}
    if TYPES[findings.test_type].reuses_specimens or 2 * len(labels) > len(records):
        return
    groups = defaultdict(list)
    for record in records:
        if not is_blank(record.specimen):
            groups[_key(record)].append(record)
    impossible = [tests for tests in groups.values() if len(tests) > 2 and not _could_be_one_specimen(tests)]
    changes = sum(one.specimen != other.specimen for one, other in pairwise(records))
    restarts = all(map(str.isdecimal, labels)) and 2 * changes > len(records)  # 1, 2, 3 in each batch
    if restarts or 2 * sum(map(len, impossible)) <= sum(map(len, groups.values())):
        return
    for record in records:
        if record.specimen:
            record.attributes[header], record.specimen = record.specimen, ""
    findings.reading.columns = [
        replace(column, field="attribute") if column.header == header else column
        for column in findings.reading.columns
    ]
    message = _("“{column}” repeats its labels, so it is read as a group and not as specimen ids.")
    findings.notice("group_label", message.format(column=header))


def _could_be_one_specimen(tests: list[Record]) -> bool:
    loads = [test.values.get("stress", id(test)) for test in tests]
    return sum(not is_unbroken(test.values) for test in tests) < 2 and len(set(loads)) > len(loads) - 2


def check_repeated_specimens(records: list[Record], infer_retests: bool, findings: Findings) -> None:
    named = [record for record in records if record.specimen and not is_blank(record.specimen)]
    if all(record.order is not None for record in named):
        named.sort(key=lambda record: record.order or 0)
    last: dict[tuple[str, ...], Record] = {}
    retests, repeats = [], []
    for record in named:
        key = _key(record)
        before, last[key] = last.get(key), record
        if before is None or record.values.get("retest"):
            continue
        if (
            infer_retests
            and before.values.get("runout")
            and record.values["stress"] > before.values["stress"]
        ):
            record.values["retest"] = True
            retests.append(record.specimen)
        elif not TYPES[findings.test_type].reuses_specimens:
            repeats.append(record.specimen)
    if retests:
        message = _(
            "These specimens ran out and were tested again at a higher load, "
            "which is stored as a retest: {ids}."
        )
        findings.notice("retest", message.format(ids=listed(retests)))
    if repeats:
        message = _("These specimen ids appear more than once: {ids}.")
        findings.notice("repeated_specimen", message.format(ids=listed(list(dict.fromkeys(repeats)))))
