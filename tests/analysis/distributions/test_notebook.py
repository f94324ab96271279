"""The distributions as a notebook uses them: summaries, plots, pandas columns and mistaken arguments."""

import inspect

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from dogbone_analysis import UnsupportedDataError
from dogbone_analysis import distributions as d

X = 500 * np.random.default_rng(1).weibull(12, 40)
BATCHES = list("ABCD") * 10
NORMAL = d.make_distribution("normal", mean=50, sd=10)
PLOTTED = {
    "distribution": lambda: NORMAL,
    "constant": lambda: d.Constant(3),
    "kernel": lambda: d.Kernel(X),
    "kernels": lambda: d.Kernel(X.reshape(2, 20)),
    "fit": lambda: d.fit_families(X, X > 520, "weibull")["weibull"],
    "failed fit": lambda: d.fit_families(-X, families="weibull")["weibull"],
    "fits": lambda: d.fit_families(X),
    "selection": lambda: d.select_model(X),
    "batch": lambda: d.select_batch(X.reshape(2, 20)),
    "basis": lambda: d.basis_values(X),
    "no basis": lambda: d.basis_values([1, 2]),
    "range": lambda: d.bootstrap_range(X, "normal", repeats=50),
    "study": lambda: d.compare_methods(NORMAL, 5, 10),
    "simulated": lambda: d.simulated_rule(NORMAL, 0.8, 10),
    "observed": lambda: d.observed_rule(X[:8], method="kernel"),
}
OTHERS = {
    "batch of fits": lambda: d.fit_families(X.reshape(2, 20)),
    "batch fit": lambda: d.fit_families(X.reshape(2, 20))["rayleigh"],
    "goodness": lambda: d.bootstrap_goodness(X, "normal", repeats=20),
    "pooling": lambda: d.check_pooling(X, BATCHES),
    "outlier": lambda: d.find_outliers([*X, 10])[0],
    "candidate": lambda: d.select_model(X).candidates[0],
}


@pytest.mark.parametrize("name", PLOTTED | OTHERS)
def test_results_show_themselves(name):
    result = (PLOTTED | OTHERS)[name]()
    assert result.summary().title in str(result.summary())
    assert "<table>" in result._repr_html_()
    assert result.to_frame().size
    if name in PLOTTED:
        ax = Figure().subplots()
        assert result.plot(ax) is ax
        assert ax.has_data()
        assert ax.get_xlabel()


def test_the_frame_and_the_plot_hold_the_results_own_numbers():
    selection = d.select_model(X, method="parametric")
    assert selection.to_frame().set_index("family").loglik["normal"] == pytest.approx(
        -20 * np.log(2 * np.pi * np.e * X.var())
    )
    points, curve, *_ = selection.plot(Figure().subplots()).lines
    assert points.get_xdata().tolist() == sorted(X)
    assert selection.distribution.from_normal(curve.get_ydata()) == pytest.approx(curve.get_xdata())


@pytest.mark.parametrize("name", [name for name in d.__all__ if inspect.isfunction(getattr(d, name))])
def test_public_functions_describe_every_argument(name):
    text = inspect.getdoc(function := getattr(d, name))
    described = text[text.index("Parameters\n") : text.index("Returns\n")]
    assert [each for each in inspect.signature(function).parameters if each not in described] == []
    assert ">>>" in text


@pytest.mark.parametrize(
    "call",
    [
        lambda x, survived, batch: d.basis_values(x, survived).suitable,
        lambda x, survived, batch: d.select_model(x, survived).effective_range,
        lambda x, survived, batch: d.bootstrap_range(x, "normal", survived, repeats=30),
        lambda x, survived, batch: d.check_pooling(x, batch, survived),
        lambda x, survived, batch: d.bootstrap_goodness(x, "normal", repeats=20),
        lambda x, survived, batch: (d.bandwidth(x), d.ks_statistic(NORMAL, x), d.find_outliers(x, 0.5)),
        lambda x, survived, batch: d.observed_rule(x[:8], method="kernel").overlaps.tolist(),
    ],
)
def test_pandas_columns_give_what_arrays_do(call):
    table = pd.DataFrame({"x": X, "survived": X > 530, "batch": BATCHES}, index=range(400, 0, -10))
    table = table.astype({"x": "Float64", "survived": "boolean", "batch": "category"})
    assert call(table.x, table.survived, table.batch) == call(X, X > 530, BATCHES)


@pytest.mark.parametrize(
    ("call", "code", "named"),
    [
        (lambda: d.basis_values(X, ["no"] * 40), "bad_values", "censored"),
        (lambda: d.basis_values(pd.Series([1, 2, None], dtype="Int64")), "bad_values", "value 3"),
        (lambda: d.basis_values(X.reshape(2, 20)), "bad_values", "one list"),
        (lambda: d.check_pooling(X, BATCHES, ["no"] * 40), "bad_values", "censored"),
        (lambda: d.check_pooling(X, [None, *BATCHES[1:]]), "bad_values", "no label for value 1"),
        (lambda: d.check_pooling(X, BATCHES[1:]), "bad_values", "each of the 40"),
        (lambda: d.check_pooling(X, BATCHES, seed=-1), "bad_setting", "seed"),
        (lambda: d.fit_families(["a", "b"]), "not_numbers", "numbers"),
        (lambda: d.fit_families(np.ma.masked_greater(X, 500)), "not_finite", "nan"),
        (lambda: d.bootstrap_range(X, "normal", ["no"] * 40), "bad_censoring", "censored"),
        (lambda: d.bootstrap_range(X, "normal", confidence=95), "bad_setting", "write 0.95"),
        (lambda: d.bootstrap_goodness(X, "normal", repeats=0), "bad_setting", "repeats"),
        (lambda: d.normal_factor(10, 90), "bad_setting", "write 0.9"),
        (lambda: d.normal_factor(1, 0.9), "too_few_values", "two"),
        (lambda: d.distribution_free_rank(29.5, 0.9), "bad_setting", "whole"),
        (lambda: d.find_outliers(X, 5), "bad_setting", "write 0.05"),
        (lambda: d.ks_pvalue(0.1, 0), "bad_setting", "`n`"),
        (lambda: d.ks_statistic(X, NORMAL), "bad_setting", "distribution"),
        (lambda: d.intersection_area(NORMAL, X), "bad_setting", "other"),
        (lambda: d.observed_rule(X, method="best"), "unknown_method", "best"),
        (lambda: d.observed_rule(X, families=["cauchy"]), "unknown_family", "cauchy"),
        (lambda: d.simulated_rule(NORMAL, 90), "bad_setting", "threshold"),
        (lambda: d.required_range("normal", 30), "bad_setting", "population"),
        (lambda: d.quantile_sample_size(NORMAL, 0.05, -2), "bad_setting", "margin"),
        (lambda: d.compare_methods(NORMAL, 7.5), "bad_setting", "size"),
        (lambda: d.Constant(np.nan), "bad_parameters", "finite"),
    ],
)
def test_mistaken_arguments_are_named(call, code, named):
    with pytest.raises(UnsupportedDataError, match=named) as refusal:
        call()
    assert refusal.value.code == code
