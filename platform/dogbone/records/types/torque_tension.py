"""Friction from a rig's torques and clamp force, after ISO 16047."""

import math
from typing import Any

from dogbone.records.bolts import BoltGeometry
from dogbone.records.types.definition import MissingGeometryError, ReadingError
from dogbone.text import gettext as _

__all__ = ["COEFFICIENTS", "derive_friction"]

COEFFICIENTS = ("mu_bearing", "mu_thread", "nut_factor", "mu_total")
_FLANK = 0.577  # 1 / (2 cos 30°), as the standard rounds it
_MOST_IMBALANCE = 0.25  # a prevailing torque or a sensor's drift explains less


def derive_friction(test: dict[str, Any], geometry: BoltGeometry) -> dict[str, Any]:
    """The coefficients and their marks. One that was given stays; the others follow the readings."""
    given = {name: None if test.get(f"{name}_derived") else test.get(name) for name in COEFFICIENTS}
    total, thread, bearing = levers = _levers(test)
    if total is None and given["nut_factor"] and geometry.thread:
        total = given["nut_factor"] * geometry.thread[0]
    found = _coefficients(total, thread, bearing, geometry)
    if not any(test.get(name) for name in COEFFICIENTS):
        _require_enough(levers, geometry)
    # An export brings its derived values along, and a series with no geometry cannot work them out.
    complete = geometry.thread and geometry.bearing_diameter
    values: dict[str, Any] = {}
    for name in COEFFICIENTS:
        value = given[name] or found.get(name, None if complete else test.get(name))
        if value is not None and not 0 < value < math.inf:
            message = _(
                "These readings give a friction coefficient of {value:.2g}, which is impossible. "
                "Check the torque, the clamp force, their units and the bolt."
            )
            raise ReadingError(message.format(value=value), "clamp_force" if any(levers) else "nut_factor")
        values |= {name: value, f"{name}_derived": value is not None and given[name] is None}
    if not any(values[name] for name in COEFFICIENTS):
        _require_enough(levers, geometry)
    return values


def _levers(test: dict[str, Any]) -> tuple[float | None, ...]:
    """The total, thread and bearing torque for each unit of clamp force, in mm. Any two give the third."""
    total, thread, bearing = (test.get(name) for name in ("torque", "thread_torque", "bearing_torque"))
    for name, part in (("thread_torque", thread), ("bearing_torque", bearing)):
        if total and part and part >= total:
            message = _("This part of the torque must be below the total torque, which is {total:g} N·m.")
            raise ReadingError(message.format(total=total), name)
    if total and thread and bearing and abs((thread + bearing) / total - 1) > _MOST_IMBALANCE:
        message = _("The thread and bearing torques add up to {sum:g} N·m, which is far from this total.")
        raise ReadingError(message.format(sum=thread + bearing), "torque")
    if thread and bearing:
        total = total or thread + bearing
    elif total and (part := thread or bearing):
        thread, bearing = thread or total - part, bearing or total - part
    force = test.get("clamp_force")
    return tuple(torque / force if torque and force else None for torque in (total, thread, bearing))


def _coefficients(
    total: float | None, thread: float | None, bearing: float | None, geometry: BoltGeometry
) -> dict[str, float]:
    found, radius = {}, (geometry.bearing_diameter or 0) / 2
    if bearing and radius:
        found["mu_bearing"] = bearing / radius
    if geometry.thread:
        diameter, pitch, pitch_diameter = geometry.thread
        lead, flank = pitch / (2 * math.pi), _FLANK * pitch_diameter
        if thread:
            found["mu_thread"] = (thread - lead) / flank
        if total:
            found["nut_factor"] = total / diameter
        if total and radius:
            found["mu_total"] = (total - lead) / (flank + radius)
    return {name: float(f"{value:.6g}") for name, value in found.items()}


def _require_enough(levers: tuple[float | None, ...], geometry: BoltGeometry) -> None:
    total, thread, bearing = levers
    if not any(levers):
        message = _("There is no friction coefficient, nor a torque and a clamp force to derive one from.")
        raise ReadingError(message, "clamp_force")
    lacking = {
        "bolt": (total or thread) and not geometry.thread,
        "bearing_diameter": (total or bearing) and not geometry.bearing_diameter,
    }
    if missing := [name for name, lacks in lacking.items() if lacks]:
        raise MissingGeometryError(missing, "clamp_force")
