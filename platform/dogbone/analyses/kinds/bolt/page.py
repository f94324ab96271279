"""The result page of `bolt`."""

from dogbone.analyses.inputs.variable_result import variables_table
from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.bolt.result import BoltResult, Coefficient, Correlation, Spread, WindowTrace
from dogbone.analyses.kinds.bolt.verdict_page import verdict_headlines, verdicts
from dogbone.analyses.probability.page import bounded, doubt_blocks, followed, sentence
from dogbone.text import gettext as _
from dogbone.ui.blocks import (
    Band,
    Bars,
    Block,
    Cell,
    Figure,
    Headline,
    Headlines,
    Layer,
    Line,
    Points,
    Rule,
    Table,
    Text,
)
from dogbone.ui.numbers import format_cell


def present(result: BoltResult, inputs: Inputs) -> list[Block]:
    bolt, window = result.bolt, result.window
    lead = _(
        "M{diameter:g}×{pitch:g} at a yield strength of {yield_strength:g} MPa, with d₂ = "
        "{pitch_diameter:.3f} mm, "
        "d₃ = {minor_diameter:.3f} mm, a stress area of {stress_area:.3f} mm² and a bearing diameter "
        "of {bearing_diameter:.4g} mm."
    )
    figures = [_torque_figure(result), _force_figure(result)]
    figures += [_convergence_figure(window.trace)] if window else []
    figures += [_friction_figure(result.correlation)] if result.correlation.pairs else []
    return [
        Text(sentence(_("The risk of yield"), result.yield_risk, result) + lead.format(**dict(bolt))),
        _headlines(result),
        *verdicts(result),
        *figures,
        *doubt_blocks(result),
        _friction_table(result.coefficients),
        _joint_table(result),
        variables_table([*result.coefficients, *filter(None, [result.yield_strength])]),
    ]


def _between(spread: Spread) -> str:
    return _("{low} to {high}").format(low=format_cell(spread.low, 3), high=format_cell(spread.high, 3))


def _headlines(result: BoltResult) -> Headlines:
    torque, window, risk = (
        format_cell(result.tightening_torque, 12),
        result.window,
        result.yield_risk,
    )
    items = [
        Headline(
            _("Risk of yield at {torque} N·m").format(torque=torque),
            risk,
            digits=2,
            key="yield_risk",
            shown_as="< 10⁻¹⁵" if risk < 1e-15 else "",
        ),
        Headline(
            _("Clamp force"),
            result.clamp_forces.median / 1000,
            "kN",
            _("scatter between joints at {torque} N·m").format(torque=torque),
            digits=3,
            key="clamp_force",
            interval=[result.clamp_forces.low / 1000, result.clamp_forces.high / 1000],
        ),
        Headline(
            _("Torque at yield"),
            _between(result.yield_torques),
            "N·m",
            _("central 95%, within the effective ranges"),
        ),
    ]
    if window:
        label = _("Inside the measured window") if window.measured else _("Inside the specified window")
        note = _("± {error:.2f}%; {low:.4g} to {high:.4g} N·m").format(
            error=100 * window.error, low=window.ends[0], high=window.ends[1]
        )
        items.append(Headline(label, 100 * window.share, "%", note, digits=3, key="share_in_window"))
    items[:1] = bounded(items[0], result)
    return Headlines([*items, *verdict_headlines(result)], followed(result))


def _torque_figure(result: BoltResult) -> Figure:
    spread = result.yield_torques
    layers: list[Layer] = [Bars(spread.edges, spread.heights, _("Simulated"))]
    if window := result.window:
        layers += [Rule("x", window.ends[0], _("Window")), Rule("x", window.ends[1])]
    note = _("Both coefficients are drawn within their effective ranges.")
    return Figure(_("Torque at yield"), _("Torque [N·m]"), _("Probability density"), layers, note)


def _force_figure(result: BoltResult) -> Figure:
    spread = result.clamp_forces
    bars = Bars(
        [edge / 1000 for edge in spread.edges],
        [1000 * height for height in spread.heights],
        _("Simulated"),
    )
    layers: list[Layer] = [bars, Rule("x", result.yield_force / 1000, _("Yield, at median friction"))]
    title = _("Clamp force at {torque:g} N·m").format(torque=result.tightening_torque)
    note = _("From the whole of both distributions, and the scatter of the tool.")
    return Figure(title, _("Clamp force [kN]"), _("Probability density"), layers, note)


def _convergence_figure(trace: WindowTrace) -> Figure:
    share, low, high = ([100 * value for value in each] for each in (trace.share, trace.low, trace.high))
    layers: list[Layer] = [
        Band(trace.samples, low, high, _("95% interval")),
        Line(trace.samples, share, _("Estimate")),
    ]
    return Figure(
        _("Share inside the window, as samples are added"),
        _("Samples"),
        _("Share [%]"),
        layers,
        x_log=True,
        folded=True,
    )


def _friction_figure(correlation: Correlation) -> Figure:
    bearing, thread = zip(*correlation.pairs, strict=True)
    note = _("Correlation {r:.2f} (p = {p:.2g}); {used:.2f} was used.").format(
        r=correlation.measured, p=correlation.p, used=correlation.used
    )
    return Figure(
        _("The two coefficients"),
        _("Bearing friction"),
        _("Thread friction"),
        [Points(bearing, thread, colour=3)],
        note,
    )


def _friction_table(coefficients: list[Coefficient]) -> Table:
    verdicts = {None: None, True: _("yes"), False: _("no")}
    rows: list[list[Cell]] = [
        [c.name, *c.effective_range, c.n, c.required_n, verdicts[c.sufficient]] for c in coefficients
    ]
    columns = [_("Coefficient"), _("Effective range: from"), _("to"), _("Tests"), _("Needed"), _("Enough")]
    return Table(_("Friction"), columns, rows)


def _joint_table(result: BoltResult) -> Table:
    def row(label: str, spread: Spread, scale: float) -> list[Cell]:
        return [label, *(value * scale for value in (spread.low, spread.median, spread.high, spread.sd))]

    rows = [
        row(_("Torque at yield [N·m]"), result.yield_torques, 1),
        row(_("Clamp force at yield [kN]"), result.yield_forces, 1e-3),
        row(_("Clamp force at the tightening torque [kN]"), result.clamp_forces, 1e-3),
    ]
    note = _(
        "At median friction K = {k:.5f}, and the bolt yields at {force:,.0f} N and {torque:.3f} N·m."
    ).format(k=result.torque_coefficient, force=result.yield_force, torque=result.yield_torque)
    return Table(_("Torque and clamp force"), ["", "2.5%", _("Median"), "97.5%", _("SD")], rows, note)
