"""Which series a comparison takes, and whether their loads mean the same thing."""

from dataclasses import dataclass, replace

from dogbone.analyses.inputs.choosing import Choice, choose_tests
from dogbone.analyses.kind import Reference, Work
from dogbone.errors import InputError
from dogbone.records.series_data import MEASURED, MEASURES, QUANTITIES, SeriesData
from dogbone.text import gettext as _
from dogbone.units import convert, quantity_of
from dogbone_analysis.fatigue.comparison import require_size


@dataclass(frozen=True)
class Member:
    reference: Reference | None  # None for the analysis's own series
    data: SeriesData  # in the common unit, under a name that no other member has


def members_of(work: Work, references: list[Reference]) -> tuple[list[Member], str | None]:
    """The series in the order to show them, and the condition that tells them apart, if one does."""
    given = [Member(None, work.inputs.main)] if work.inputs.main else []
    given += [Member(each, work.inputs.linked_series(each, "fatigue")) for each in references]
    members = _once_each(work, given)
    if len(members) < 2:
        raise InputError(_("A comparison needs two different series. Choose another."), "one_series")
    require_size([len(choose_tests(member.data, Choice(include_retests=True))) for member in members])
    all_series = [member.data for member in members]
    _check_loads(work, all_series)
    unit = next((data.unit for data in all_series if data.unit), "")
    if converted := [f"{data.name} ({data.unit})" for data in all_series if data.unit not in ("", unit)]:
        message = _("The loads of {names} were converted to {unit}.")
        work.warn("units_converted", message.format(names=", ".join(converted), unit=unit))
    members = [Member(member.reference, in_unit(member.data, unit)) for member in members]
    if condition := _condition(all_series):
        members.sort(key=lambda member: getattr(member.data, condition))
    return members, condition


def in_unit(data: SeriesData, unit: str) -> SeriesData:
    tests = [{**test, "stress": convert(test["stress"], data.unit, unit)} for test in data.tests]
    return replace(data, tests=tests, unit=unit)


def _once_each(work: Work, given: list[Member]) -> list[Member]:
    """A copy is no independent evidence, whatever it is called."""
    kept: dict[object, Member] = {}
    for member in given:
        data = member.data
        tests = sorted(
            repr([test.get(name) for name in MEASURED["fatigue"]]) for test in choose_tests(data, Choice())
        )
        # Two short staircases can agree by chance, where measured lives cannot.
        measured = any(test["cycles"] and not test["runout"] for test in choose_tests(data, Choice()))
        identity = (data.unit, *tests) if measured else (data.id, data.name, *tests)
        if first := kept.get(identity):
            message = _("{name} repeats the tests of {first}, so they are used once. Check the choice.")
            work.warn("series_twice", message.format(name=data.name, first=first.data.name))
            continue
        if any(data.name == other.data.name for other in kept.values()):  # files in different folders
            data = replace(data, name=f"{data.name} ({len(kept) + 1})")
        kept[identity] = Member(member.reference, data)
    return list(kept.values())


def _check_loads(work: Work, all_series: list[SeriesData]) -> None:
    quantities = {data.name: data.quantity or quantity_of(data.unit) for data in all_series}
    measures = {data.name: data.measure for data in all_series}
    for code, stated, words in (("quantities", quantities, QUANTITIES), ("measures", measures, MEASURES)):
        known = {name: _(words.get(each, each)).lower() for name, each in stated.items() if each}
        if len(set(known.values())) > 1:
            message = _("These loads cannot be compared: {loads}. Give all the series the same kind of load.")
            loads = "; ".join(f"{name}: {word}" for name, word in known.items())
            raise InputError(message.format(loads=loads), f"mixed_{code}")
    units = {data.name: data.unit for data in all_series}
    for stated in (units, measures):
        if any(stated.values()) and (silent := [name for name, each in stated.items() if not each]):
            message = _("The loads of {names} are not labelled, and are taken as {label}. Check that.")
            label = next(each for each in stated.values() if each)
            work.warn("load_assumed", message.format(names=", ".join(silent), label=label))
    ratios = {data.name: data.stress_ratio for data in all_series if data.stress_ratio is not None}
    if len(set(ratios.values())) > 1:
        message = _(
            "The stress ratios differ ({ratios}), and no mean-stress correction is made. "
            "Do not put a difference down to the material or the temperature alone."
        )
        listed = "; ".join(f"{name}: {ratio:g}" for name, ratio in ratios.items())
        work.warn("stress_ratios_differ", message.format(ratios=listed))


def _condition(all_series: list[SeriesData]) -> str | None:
    for name, other in (("temperature", "stress_ratio"), ("stress_ratio", "temperature")):
        values = {getattr(data, name) for data in all_series} - {None}
        others = {getattr(data, other) for data in all_series} - {None}
        if len(values) == len(all_series) and len(others) <= 1:
            return name
    return None
