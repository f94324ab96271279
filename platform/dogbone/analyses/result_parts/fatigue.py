"""Parts of the results of the fatigue kinds."""

from dogbone.analyses.result_model import Number, ResultModel


class RflValues(ResultModel):
    """One number for each parameter of the random fatigue-limit model."""

    beta0: Number
    beta1: Number
    sigma: Number
    mu_gamma: Number
    sigma_gamma: Number


class Curve(ResultModel):
    cycles: list[Number]
    stress: list[Number]


class QuantileCurve(Curve):
    probability: float  # of failure
