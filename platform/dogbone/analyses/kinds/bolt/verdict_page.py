"""The verdicts of `bolt`, in words and as headlines that requirements can follow."""

from dogbone.analyses.kinds.bolt.result import BoltResult, FrictionVerdict, TorqueRange
from dogbone.text import gettext as _
from dogbone.ui.blocks import Headline, Text
from dogbone.ui.numbers import format_cell


def verdicts(result: BoltResult) -> list[Text]:
    said = []
    if result.friction:
        said.append(_about_friction(result.friction, result.required_share))
    if window := result.window:
        agrees = window.share - window.error >= result.required_share
        text = (
            _(
                "The simulated torque at yield agrees with the window: {share:.1%} of it lies "
                "inside, and {required:.0%} is required."
            )
            if agrees
            else _(
                "The simulated torque at yield does not agree with the window: {share:.1%} of it "
                "lies inside, and {required:.0%} is required."
            )
        )
        said.append(text.format(share=window.share, required=result.required_share))
    if result.torque_range:
        said.append(_about_range(result.torque_range))
    if not result.torque_cv:
        said.append(
            _(
                "The torque is taken as exact. A tool's scatter of 5% can raise the risk of yield a "
                "hundredfold: give it under Options."
            )
        )
    return [Text(each) for each in said]


def _about_friction(found: FrictionVerdict, required: float) -> str:
    if found.share_bound >= required:
        text = _(
            "{name} is inside {low:g} to {high:g}: with 95% confidence, at least {bound:.1%} of joints are."
        )
    elif found.share >= required:
        text = _(
            "{name} is not shown to be inside {low:g} to {high:g}: about {share:.1%} of joints are, "
            "but with 95% confidence only {bound:.1%}."
        )
    else:
        text = _("{name} is not inside {low:g} to {high:g}: about {share:.1%} of joints are.")
    low, high = found.window
    parts = [text.format(name=found.name, low=low, high=high, share=found.share, bound=found.share_bound)]
    parts.append(_("{required:.0%} is required.").format(required=required))
    if found.tests_outside:
        parts.append(
            _("Tests outside it: {count} of {total}.").format(count=found.tests_outside, total=found.tests)
        )
    return " ".join(parts)


def _about_range(found: TorqueRange) -> str:
    if found.exists:
        text = _(
            "From {low:.4g} to {high:.4g} N·m, the risks of less than {force:g} kN and of yield are "
            "each at most {risk:g}."
        )
    else:
        text = _(
            "No torque gives {force:g} kN without yield at a risk of {risk:g}: the force needs "
            "{low:.4g} N·m, and yield "
            "allows only {high:.4g}. Reduce the scatter of friction or of the tool, or take a stronger bolt."
        )
    text = text.format(low=found.low, high=found.high, force=found.least_clamp_force / 1000, risk=found.risk)
    if found.risk_bound:
        shown = _(
            "These are estimates: at the top of the range, the tests show only that the risk of "
            "yield is below {bound}."
        )
        text += " " + shown.format(bound=format_cell(found.risk_bound, 2))
    return text


def verdict_headlines(result: BoltResult) -> list[Headline]:
    items = []
    if found := result.friction:
        label = _("Friction inside {low:g} to {high:g}").format(low=found.window[0], high=found.window[1])
        note = _("shown to be above {bound:.1f}%").format(bound=100 * found.share_bound)
        items.append(
            Headline(
                label,
                100 * found.share,
                "%",
                note,
                3,
                "friction_in_window",
                bound=100 * found.share_bound,
                bound_side="lower",
            )
        )
    if assembly := result.assembly:
        note = _("after VDI 2230, at {share:.0%} of yield and friction of {thread:.3g} and {bearing:.3g}")
        note = note.format(share=assembly.utilisation, thread=assembly.mu_thread, bearing=assembly.mu_bearing)
        items.append(
            Headline(_("Assembly preload"), assembly.preload / 1000, "kN", note, 3, "assembly_preload")
        )
        items.append(Headline(_("Its tightening torque"), assembly.torque, "N·m", "", 3, "assembly_torque"))
    if span := result.torque_range:
        shown = f"{format_cell(span.low, 3)} – {format_cell(span.high, 3)}" if span.exists else _("none")
        note = _("for at least {force:g} kN").format(force=span.least_clamp_force / 1000)
        items.append(
            Headline(
                _("Range of torque"),
                span.high - span.low,
                "N·m" * span.exists,
                note,
                3,
                "torque_range",
                shown_as=shown,
            )
        )
    return items
