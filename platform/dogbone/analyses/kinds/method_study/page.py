"""The result page of `method-study`."""

from dogbone.analyses.kind import Inputs
from dogbone.analyses.kinds.method_study.result import PopulationCell, ProblemCell, StudyResult
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import Block, Boxes, Cell, Figure, Headline, Headlines, Layer, Rule, Table, Text
from dogbone_analysis.reliability.model_study import MODELS

_METHODS = {
    "parametric": N_("sequential modelling"),
    "kernel": N_("kernel density"),
    "uniform": N_("uniform"),
    "either": N_("either"),
}


def present(result: StudyResult, inputs: Inputs) -> list[Block]:
    populations: dict[str, list[PopulationCell]] = {}
    problems: dict[str, list[ProblemCell]] = {}
    for cell in result.cells:
        if isinstance(cell, PopulationCell):
            populations.setdefault(cell.population, []).append(cell)
        else:
            problems.setdefault(cell.problem, []).append(cell)
    headlines = [
        Headline(_("Cases studied"), len(populations) + len(problems)),
        Headline(_("Repeats"), result.repeats),
    ]
    if result.n:
        method = _(_METHODS.get(result.trust or "", N_("depends on the case")))
        headlines.insert(0, Headline(_("Method to trust at n = {n}").format(n=result.n), method))
    blocks: list[Block] = [Headlines(headlines)]
    for name, cells in problems.items():
        blocks += _problem_blocks(name, cells)
    if populations:
        blocks += [
            Text(_("An intersection area of 1 is a perfect match with the population.")),
            *(_box_plot(name, cells) for name, cells in populations.items()),
            _area_table([cell for cells in populations.values() for cell in cells]),
            _verdict_table(populations, result.n),
            Text(
                _(
                    "Kang et al. (2016) found the kernel closer with ten tests or fewer. "
                    "That lead appears only where "
                    "degenerate GEV and t fits, which spike on a few values, may win the ranking. "
                    "Dogbone sets those aside."
                )
            ),
        ]
    return blocks


def _box_plot(name: str, cells: list[PopulationCell]) -> Figure:
    layers = [
        Boxes(
            [i + shift for i in range(len(cells))],
            [(cell.kernel if method == "kernel" else cell.parametric).spread for cell in cells],
            _(_METHODS[method]),
            colour,
        )
        for colour, (method, shift) in enumerate((("parametric", -0.18), ("kernel", 0.18)))
    ]
    note = _("Boxes hold the middle half, and whiskers reach from 5% to 95%.")
    return Figure(
        name, _("Sample size n"), _("Intersection area"), layers, note, x_names=[str(c.n) for c in cells]
    )


def _area_table(cells: list[PopulationCell]) -> Table:
    rows: list[list[Cell]] = [
        [
            c.population,
            c.n,
            c.parametric.mean,
            c.kernel.mean,
            round(100 * c.kernel_closer),
            round(100 * c.true_family),
        ]
        for c in cells
    ]
    columns = [
        _("Population"),
        "n",
        _("Sequential modelling"),
        _("Kernel"),
        _("Kernel closer [%]"),
        _("True family chosen [%]"),
    ]
    return Table(_("Mean intersection areas"), columns, rows, digits=3)


def _verdict_table(groups: dict[str, list[PopulationCell]], n: int | None) -> Table:
    def sizes(cells: list[PopulationCell], method: str) -> str:
        return ", ".join(str(cell.n) for cell in cells if cell.closer == method) or "–"

    rows: list[list[str]] = [
        [name, *(sizes(cells, method) for method in ("kernel", "either", "parametric"))]
        + [_(_METHODS[cell.closer]) for cell in cells if cell.n == n]
        for name, cells in groups.items()
    ]
    columns = [_("Population"), _("Kernel at n ="), _("Either at n ="), _("Sequential modelling at n =")]
    columns += [_("At your n = {n}").format(n=n)] if n else []
    note = _("By mean area. “Either” means that the difference is within two standard errors.")
    return Table(_("Which method to trust"), columns, rows, note)


def _problem_blocks(name: str, cells: list[ProblemCell]) -> list[Block]:
    layers: list[Layer] = [
        Boxes(
            [i + 0.26 * (k - 1) for i in range(len(cells))],
            [cell.by_model[model].spread for cell in cells],
            _(_METHODS[model]),
            k,
            0.22,
        )
        for k, model in enumerate(MODELS)
    ]
    layers.append(Rule("y", cells[0].true, _("True value")))
    figure = Figure(
        name,
        _("Tests of each variable"),
        _("Failure probability"),
        layers,
        x_names=[str(c.n) for c in cells],
    )
    rows: list[list[Cell]] = [
        [
            c.n,
            *(c.by_model[model].mean for model in MODELS),
            *(round(100 * c.by_model[model].below) for model in MODELS),
            _(_METHODS[c.closer]),
        ]
        for c in cells
    ]
    names = [_(_METHODS[model]) for model in MODELS]
    columns = [
        "n",
        *(_("Mean Pf: {}").format(n) for n in names),
        *(_("Too low [%]: {}").format(n) for n in names),
        _("Closest"),
    ]
    note = _("The true Pf is {true:.3g}. One that is too low is on the unsafe side.").format(
        true=cells[0].true
    )
    return [figure, Table(name, columns, rows, note, digits=3)]
