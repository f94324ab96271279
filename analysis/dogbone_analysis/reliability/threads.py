"""An ISO metric bolt, and its torque and clamp force. Lengths are in mm, forces in N, torques in N·m."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from dogbone_analysis import arguments
from dogbone_analysis.messages import Caution, UnsupportedDataError

__all__ = ["PROPERTY_CLASSES", "Bolt"]

# ISO 261: the coarse pitch of each diameter.
_COARSE: dict[float, float] = {
    1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 3.5: 0.6, 4: 0.7, 5: 0.8, 6: 1, 7: 1, 8: 1.25, 10: 1.5, 12: 1.75,
    14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5,
    45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6,
}  # fmt: skip
# ISO 898-1 and ISO 3506-1: the least yield or proof strength in MPa. Above M16, class 8.8 has 660.
PROPERTY_CLASSES = {
    "4.6": 240, "4.8": 340, "5.6": 300, "5.8": 420, "6.8": 480, "8.8": 640, "9.8": 720, "10.9": 940,
    "12.9": 1100, "A2-50": 210, "A2-70": 450, "A2-80": 600, "A4-50": 210, "A4-70": 450, "A4-80": 600,
}  # fmt: skip
_TO_PITCH_LINE, _TO_ROOT = 3 * math.sqrt(3) / 8, 17 * math.sqrt(3) / 24  # in pitches, on the diameter
_USUAL_BEARING = 1.3  # diameters, for a hexagon head on a clearance hole


@dataclass(frozen=True)
class Bolt:
    """An ISO metric bolt. Lengths are in mm, forces in N and torques in N·m.

    T = K·F·d, with K = (P/π + μth·d₂·sec 30° + μb·Dw) / (2d). The bolt yields at
    F = σy·As / √(1 + 3·[(2/dA)·(P/π + μth·d₂·sec 30°)]²), with dA = (d₂ + d₃)/2.
    The methods take numbers, arrays or pandas columns of friction coefficients.

    Parameters
    ----------
    diameter, pitch : float
    yield_strength : float
        In MPa.
    bearing_diameter : float
        Dw, at which the friction under the head acts.

    References
    ----------
    Joo, Doh, Choi and Lee (2017), doi:10.3795/KSME-A.2017.41.11.1099.

    Examples
    --------
    >>> bolt = Bolt.metric(10, pitch=1.25, property_class="10.9", bearing_diameter=14.44)
    >>> round(bolt.yield_force(mu_thread=0.24)), round(bolt.yield_torque(0.13, 0.24), 3)
    (37647, 90.755)
    """

    diameter: float
    pitch: float
    yield_strength: float
    bearing_diameter: float

    def __post_init__(self) -> None:
        if not all(isinstance(value, Real) and 0 < float(value) < math.inf for value in vars(self).values()):
            raise UnsupportedDataError(
                "bad_geometry", "A bolt's sizes and its yield strength must be above zero."
            )
        if self.diameter < 0.1:
            raise UnsupportedDataError("bad_geometry", "Give the bolt's sizes in millimetres.")
        if self.pitch > self.diameter / 2:
            message = (
                f"A pitch of {self.pitch:g} mm leaves too little of a {self.diameter:g} mm bolt. "
                "Is it the length?"
            )
            raise UnsupportedDataError("bad_geometry", message)

    @classmethod
    def metric(
        cls,
        diameter: float,
        pitch: float | None = None,
        property_class: str | None = None,
        yield_strength: float | None = None,
        bearing_diameter: float | None = None,
    ) -> "Bolt":
        """By default with the coarse pitch, and a bearing diameter of 1.3 diameters."""
        arguments.number(diameter, "diameter")
        if pitch is None and (pitch := _COARSE.get(diameter)) is None:
            raise UnsupportedDataError(
                "unknown_size", f"M{diameter:g} has no standard coarse pitch. Give the pitch."
            )
        if yield_strength is None:
            if property_class not in PROPERTY_CLASSES:
                message = f"Give the yield strength, or a property class: {', '.join(PROPERTY_CLASSES)}."
                raise UnsupportedDataError("unknown_class", message)
            if property_class == "9.8" and diameter > 16:
                raise UnsupportedDataError("unknown_class", "Class 9.8 ends at M16. Give the yield strength.")
            yield_strength = (
                660 if property_class == "8.8" and diameter > 16 else PROPERTY_CLASSES[property_class]
            )
        return cls(diameter, pitch, yield_strength, bearing_diameter or _USUAL_BEARING * diameter)

    @property
    def pitch_diameter(self) -> float:
        """This and the next two have three decimals, as in tables, so that a hand calculation agrees."""
        return round(self.diameter - _TO_PITCH_LINE * self.pitch, 3)

    @property
    def minor_diameter(self) -> float:
        return round(self.diameter - _TO_ROOT * self.pitch, 3)

    @property
    def stress_area(self) -> float:
        return round(math.pi / 4 * (self.diameter - (_TO_PITCH_LINE + _TO_ROOT) / 2 * self.pitch) ** 2, 3)

    def thread_lever(self, mu_thread: Any) -> Any:
        """Twice the thread's torque for each unit of clamp force, in mm."""
        _check_friction(mu_thread, "mu_thread")
        return self.pitch / math.pi + mu_thread * self.pitch_diameter / math.cos(math.pi / 6)

    def torque_coefficient(self, mu_bearing: Any, mu_thread: Any) -> Any:
        """K, the torque over the clamp force and the diameter."""
        _check_friction(mu_bearing, "mu_bearing")
        return (self.thread_lever(mu_thread) + mu_bearing * self.bearing_diameter) / (2 * self.diameter)

    def yield_force(self, mu_thread: Any) -> Any:
        """The clamp force at which tension and torsion together reach the yield strength."""
        torsion = 4 / (self.pitch_diameter + self.minor_diameter) * self.thread_lever(mu_thread)
        return self.yield_strength * self.stress_area / (1 + 3 * torsion**2) ** 0.5

    def assembly(self, mu_bearing: float, mu_thread: float, utilisation: float = 0.9) -> tuple[float, float]:
        """The assembly preload in N and its tightening torque in N·m, after VDI 2230, at a share of yield."""
        d2, mean = self.pitch_diameter, (self.pitch_diameter + self.minor_diameter) / 2
        twist = 1.5 * d2 / mean * (self.pitch / (math.pi * d2) + 1.155 * mu_thread)
        force = utilisation * self.stress_area * self.yield_strength / math.sqrt(1 + 3 * twist**2)
        return force, force * (
            0.16 * self.pitch + 0.58 * d2 * mu_thread + mu_bearing * self.bearing_diameter / 2
        ) / 1000

    def yield_torque(self, mu_bearing: Any, mu_thread: Any) -> Any:
        """The tightening torque at which the bolt yields."""
        return (
            self.torque_coefficient(mu_bearing, mu_thread)
            * self.yield_force(mu_thread)
            * self.diameter
            / 1000
        )

    def clamp_force(self, torque: float, mu_bearing: Any, mu_thread: Any) -> Any:
        """The clamp force that a tightening torque gives."""
        arguments.numbers(torque, "torque")
        return 1000 * torque / (self.torque_coefficient(mu_bearing, mu_thread) * self.diameter)

    def cautions(self) -> list[Caution]:
        """A warning for each size that is possible but unusual."""
        found = []
        if not 1.05 <= (ratio := self.bearing_diameter / self.diameter) <= 2.5:
            found.append(f"The bearing diameter is {ratio:.2g} times the bolt's, where 1.2 to 1.8 is usual.")
        if not 0.02 <= self.pitch / self.diameter <= 0.26:
            found.append(f"A pitch of {self.pitch:g} mm is unusual on a {self.diameter:g} mm bolt.")
        if not 0.9 <= self.diameter <= 200:
            found.append(f"A diameter of {self.diameter:g} mm is unusual.")
        if not 100 <= self.yield_strength <= 2000:
            found.append(f"A yield strength of {self.yield_strength:g} MPa is unusual for a bolt.")
        return [Caution("implausible_geometry", f"{text} Check the value and its unit.") for text in found]


def _check_friction(values: Any, name: str) -> None:
    if (arguments.numbers(values, name) < 0).any():
        raise UnsupportedDataError("bad_friction", f"`{name}` cannot be negative.")
