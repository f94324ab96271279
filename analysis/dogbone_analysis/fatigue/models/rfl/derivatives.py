"""Gradients and Hessians of the integrals in `quadrature`, from the same nodes.

The order throughout is: the limit's location and scale, then the margin's location and scale.
"""

import numpy as np

from dogbone_analysis.fatigue.models.line import outcome_slopes
from dogbone_analysis.fatigue.models.rfl.quadrature import DEPTH, Branch, Integral, Nodes, Part
from dogbone_analysis.numerics.standard import Array, Mask

__all__ = ["differentiate"]

_Curvatures = dict[tuple[int, int], Array]


def differentiate(integral: Integral, limit: Part, margin: Part, runout: Mask) -> tuple[Array, Array]:
    """The gradient (test, 4) and Hessian (test, 4, 4) of each test's log-likelihood.

    Away from the corner the nodes keep their standard variable as the parameters move, so no term
    grows as a scatter goes to zero. Where the mass spans the corner they keep their place on the
    curve instead, so that the cut between the branches adds no terms.
    """
    gradient, second = np.zeros((runout.size, 4)), np.zeros((runout.size, 4, 4))
    spans = _spans_corner(integral, limit, margin, runout)
    if spans.any() and limit.location.max() > -3:
        spans |= (
            np.minimum(limit.scale, margin.scale) > 3e-3
        )  # where nothing is small one way serves all, and is quicker
    for branch, nodes in integral.branches:
        order = [2, 3, 0, 1] if branch.over_margin else [0, 1, 2, 3]
        for chosen, terms in ((spans[nodes.rows], _keeping_place), (~spans[nodes.rows], _keeping_variable)):
            if chosen.any():
                some = nodes if chosen.all() else Nodes._make(field.compress(chosen, -1) for field in nodes)
                weights = np.exp(some.log_terms - integral.logs[some.rows])
                first_sum, second_sum = _weighted_sums(weights, *terms(branch, some), order)
                gradient[some.rows] += first_sum
                second[some.rows] += second_sum
    rows = np.flatnonzero(runout & spans)
    if rows.size:
        sides = [
            _location_scale(
                *part.standard.logsf_slopes(z[None, rows]), z[None, rows], part.scale_of(rows), 0.0
            )
            for part, z in zip((limit, margin), integral.corner, strict=True)
        ]
        weights = np.exp(integral.log_quadrant[rows] - integral.logs[rows])[None]
        first_sum, second_sum = _weighted_sums(weights, *_independent(*sides), [0, 1, 2, 3])
        gradient[rows] += first_sum
        second[rows] += second_sum
    return gradient, second - gradient[:, :, None] * gradient[:, None, :]


def _spans_corner(integral: Integral, limit: Part, margin: Part, runout: Mask) -> Mask:
    height = limit.standard.logpdf(integral.corner[0]) + margin.standard.logpdf(integral.corner[1])
    return np.where(runout, integral.log_quadrant, height - np.log(margin.scale)) > integral.logs - DEPTH


def _location_scale(
    first: Array, second: Array, z: Array, scale: Array | float, density: Array | float
) -> list[Array]:
    """Derivatives of g((x − location)/scale) − density·ln(scale), given those of g.

    In order: by location, by scale, by location twice, by both, by scale twice.
    """
    by_location = first * (-1 / scale)
    by_scale = by_location * z - density / scale
    location_twice = second * scale**-2
    both = location_twice * z - by_location / scale
    return [by_location, by_scale, location_twice, both, both * z - by_scale / scale]


def _independent(a: list[Array], b: list[Array]) -> tuple[list[Array], _Curvatures]:
    curvatures = {(0, 0): a[2], (0, 1): a[3], (1, 1): a[4], (2, 2): b[2], (2, 3): b[3], (3, 3): b[4]}
    return [a[0], a[1], b[0], b[1]], curvatures


def _other_side(branch: Branch, nodes: Nodes) -> list[Array]:
    runout = branch.tail[nodes.rows]
    slopes = outcome_slopes(branch.other.standard, nodes.other, runout)
    return _location_scale(
        *slopes, nodes.other, branch.other.scale_of(nodes.rows), np.where(runout, 0.0, 1.0)
    )


def _keeping_place(branch: Branch, nodes: Nodes) -> tuple[list[Array], _Curvatures]:
    own = _location_scale(
        *branch.own.standard.logpdf_slopes(nodes.own), nodes.own, branch.own.scale_of(nodes.rows), 1.0
    )
    return _independent(own, _other_side(branch, nodes))


def _keeping_variable(branch: Branch, nodes: Nodes) -> tuple[list[Array], _Curvatures]:
    by_location, by_scale, location_twice, both, scale_twice = _other_side(branch, nodes)
    # Raising the log of the own part by d lowers the log of the other by odds·d.
    odds, z = np.exp(nodes.log_odds), nodes.own
    jacobian = (1 + odds) * ~branch.tail[nodes.rows] if branch.over_margin else 0.0
    by_own = by_location * odds + jacobian
    with_location, with_scale = location_twice * odds, both * odds
    own_twice = odds * (with_location + by_location + by_own)
    curvatures = {
        (0, 0): own_twice,
        (0, 1): own_twice * z,
        (1, 1): own_twice * z * z,
        (0, 2): with_location,
        (1, 2): with_location * z,
        (0, 3): with_scale,
        (1, 3): with_scale * z,
        (2, 2): location_twice,
        (2, 3): both,
        (3, 3): scale_twice,
    }
    return [by_own, by_own * z, by_location, by_scale], curvatures


def _weighted_sums(
    weights: Array, slopes: list[Array], curvatures: _Curvatures, order: list[int]
) -> tuple[Array, Array]:
    """Over the nodes of each test, Σ w·h′ and Σ w·(h″ + h′h′ᵀ), where h is the log integrand."""
    stacked = np.array([slopes[i] for i in order])
    weighted = stacked * weights
    second = np.einsum("ikt,jkt->ijt", weighted, stacked)
    for (i, j), curvature in curvatures.items():
        total = np.einsum("kt,kt->t", weights, curvature)
        second[order[i], order[j]] += total
        if i != j:
            second[order[j], order[i]] += total
    return weighted.sum(axis=1).T, second.transpose(2, 0, 1)
