"""Known S-N curves, and series simulated from them as a lab would test them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dogbone_analysis.fatigue import RflModel, SnModel
from dogbone_analysis.fatigue.models.basquin import Basquin
from dogbone_analysis.fatigue.models.bilinear import Bilinear
from dogbone_analysis.fatigue.models.nishijima import Nishijima
from dogbone_analysis.fatigue.models.two_slope import TwoSlope

Tests = tuple[np.ndarray, np.ndarray, np.ndarray]


class Truth(NamedTuple):
    model: SnModel
    loads: tuple[float, ...]
    runout_limit: float = 1e7

    def series(self, size: int, seed: int) -> Tests:
        """The specimens are shared out evenly among the loads."""
        stress = np.sort(np.resize(np.array(self.loads, float), size))[::-1]
        return stress, *self.model.simulate(stress, self.runout_limit, np.random.default_rng([size, seed]))


def _line(k: float, load: float, cycles: float) -> tuple[float, float]:
    return float(np.log(cycles) + k * np.log(load)), -k


TRUTHS = {
    "random limit": Truth(RflModel(25.33, -2.304, 0.181, 6.265, 0.070), (1300, 900, 720, 630, 580, 540)),
    "straight line": Truth(Basquin(0.45, *_line(3, 100, 2e6)), (250, 200, 160, 130, 100, 80)),
    "sharp knee": Truth(Bilinear(0.3, *_line(7, 240, 1e6), 240, 10), (380, 330, 285, 255, 242, 230)),
    "two slopes": Truth(TwoSlope(0.04, 7, 22, 1e6, 270), (420, 365, 315, 280, 258, 240)),
    "Nishijima": Truth(Nishijima(0.04, 0.17, 7.75, 0.012, np.log(240)), (450, 380, 320, 285, 265, 250)),
    "Weibull scatter": Truth(
        Basquin(0.45, *_line(8, 250, 2e6), scatter="weibull"), (400, 350, 310, 275, 245, 220)
    ),
    "wide scatter": Truth(Basquin(1.0, *_line(2.5, 200, 2.5e6)), (300, 270, 240, 210, 180, 160), 5e6),
}


def mixed_series(each: int, sizes: tuple[int, ...] = (12, 18, 26, 40)) -> Iterator[tuple[str, Tests]]:
    for name, truth in TRUTHS.items():
        for seed in range(each):
            size = sizes[seed % len(sizes)]
            yield f"{name}, {size} tests", truth.series(size, seed)
