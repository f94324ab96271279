"""What a kind of analysis consists of. No Django, so that `dogbone analyze` needs no database."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from importlib import import_module
from types import UnionType
from typing import Annotated, Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from dogbone.analyses.for_each import evaluate_groups, is_grouped, present_groups
from dogbone.analyses.inputs.fields import ONE_OR_MANY, Word
from dogbone.analyses.inputs.narrowing import narrow_inputs
from dogbone.analyses.inputs.population import check_population
from dogbone.analyses.result_model import Number, ResultModel, strict_json
from dogbone.errors import InputError
from dogbone.records.conditions import describe_group
from dogbone.records.series_data import SeriesData
from dogbone.text import gettext as _
from dogbone.text import gettext_noop as N_
from dogbone.ui.blocks import Block, Text
from dogbone_analysis import Caution, UnsupportedDataError

__all__ = [
    "EarlierResult",
    "Inputs",
    "Kind",
    "Number",
    "Outcome",
    "Parameters",
    "Reference",
    "Result",
    "ResultModel",
    "Split",
    "Work",
    "lazy_page",
    "strict_json",
]

Result = dict[str, Any]  # as it is stored and sent
Reference = int | str  # to a stored series or analysis; see references.py
_FILTERED = "tests_with"  # the key under which any result keeps its analysis's filters


class Parameters(BaseModel):
    """A field's title and description become its label and help text in the form."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)

    # These three reach every series that the analysis reads, before its kind does.
    filters: dict[str, Word] = Field(
        {},
        max_length=20,
        title=N_("Only the tests with"),
        description=N_("Values of other columns, such as “R = -1; batch = 2”."),
    )
    by: Annotated[list[str], ONE_OR_MANY] = Field(
        [],
        max_length=20,
        title=N_("For each"),
        description=N_("One answer for each value, side by side."),
        json_schema_extra={"offers": "groups"},
    )
    pool: Annotated[list[str], ONE_OR_MANY] = Field(
        [],
        max_length=20,
        title=N_("Pool over"),
        description=N_("Mix these conditions on purpose. The result says so."),
        json_schema_extra={"offers": "conditions"},
    )


@dataclass(frozen=True)
class EarlierResult:
    """The latest result of an analysis that another one uses."""

    name: str
    kind: str
    run: int
    parameters: dict[str, Any]
    result: Result
    inputs: "Inputs"


@dataclass(frozen=True)
class Inputs:
    """The stored data that an analysis reads: its own series, and what its parameters refer to."""

    main: SeriesData | None = None
    linked: dict[str, SeriesData] = field(default_factory=dict)
    results: dict[str, EarlierResult] = field(default_factory=dict)

    @property
    def series(self) -> SeriesData:
        if self.main is None:
            raise InputError(_("This analysis needs a series of tests."))
        return self.main

    def linked_series(self, reference: Reference, *test_types: str) -> SeriesData:
        data = self.linked[str(reference)]
        if test_types and data.test_type not in test_types:
            message = _("{series} holds {held} tests, where {wanted} tests are needed.")
            raise InputError(message.format(series=data.name, held=data.test_type, wanted=test_types[0]))
        return data

    def linked_result(self, reference: Reference | None, *kinds: str) -> EarlierResult:
        earlier = self.results[str(reference)]
        if earlier.kind not in kinds:
            message = _("“{name}” is of the kind {held}, where {wanted} is needed.")
            raise InputError(message.format(name=earlier.name, held=earlier.kind, wanted=" / ".join(kinds)))
        if is_grouped(earlier.result):
            message = _("“{name}” has a result for each group. Use an analysis of one group.")
            raise InputError(message.format(name=earlier.name))
        return earlier

    def own_series(self) -> list[SeriesData]:
        return [*([self.main] if self.main else []), *self.linked.values()]

    def all_series(self) -> list[SeriesData]:
        """Every series that a result rests on, also through the results that it uses."""
        inherited = [data for earlier in self.results.values() for data in earlier.inputs.all_series()]
        return list({data.id or data.name: data for data in [*self.own_series(), *inherited]}.values())

    @property
    def test_count(self) -> int:
        return sum(len(data.tests) for data in self.all_series())

    def to_json(self) -> dict[str, Any]:
        return {
            "main": self.main and vars(self.main),
            "linked": {key: vars(data) for key, data in self.linked.items()},
            "results": {
                k: {**vars(each), "inputs": each.inputs.to_json()} for k, each in self.results.items()
            },
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Inputs":
        results = stored.get("results", {})
        return cls(
            SeriesData(**stored["main"]) if stored.get("main") else None,
            {key: SeriesData(**data) for key, data in stored.get("linked", {}).items()},
            {
                k: EarlierResult(**{**each, "inputs": cls.from_json(each["inputs"])})
                for k, each in results.items()
            },
        )


@dataclass
class Work:
    """What a kind computes from, and how it reports on the way."""

    inputs: Inputs
    progress: Callable[[float, str], None] = lambda fraction, step: None
    warnings: list[Caution] = field(default_factory=list)
    answers: list[Result] = field(default_factory=list)  # of the parts, where the kind is split
    checked: set[str] = field(default_factory=set)  # the series known to be of one population

    def stage(self, start: float, end: float, step: str) -> Callable[[float], None]:
        """Begin a step, and get a callback through which a library function reports its share of it."""
        self.progress(start, step)
        return lambda fraction: self.progress(start + fraction * (end - start), step)

    def warn(self, code: str, message: str) -> None:
        self.pass_on([Caution(code, message)])

    def pass_on(self, cautions: Iterable[Caution]) -> None:
        self.warnings.extend(caution for caution in cautions if caution not in self.warnings)


@dataclass(frozen=True)
class Outcome:
    result: Result
    warnings: list[dict[str, str]]


_Parameters = TypeVar("_Parameters", bound=Parameters)


@dataclass(frozen=True)
class Split(Generic[_Parameters]):
    """Long work, as tasks that any worker can solve in any order. Tasks and answers are JSON."""

    plan: Callable[[Work, _Parameters], list[Result]]
    solve: Callable[[Result], Result]


@dataclass(frozen=True)
class Kind(Generic[_Parameters]):
    """Where `result` names a model, the functions given as `compute` and `present` return and take it.

    The attributes of those names always return and take the result as JSON.
    """

    name: str
    title: str
    summary: str  # one sentence: the question that it answers
    test_types: tuple[str, ...]  # of the series that it reads
    parameters: type[_Parameters]
    compute: Callable[[Work, _Parameters], Any]
    # Also shows the results of earlier releases, so it must not rely on keys that they lack.
    present: Callable[[Any, Inputs], list[Block]]
    method: str = ""  # how it is worked out, in a sentence or two for reports
    needs_series: bool = True
    split: Split[_Parameters] | None = None
    # Defaults for `dogbone analyze` alone, which scripts call in loops and expect to answer at once.
    quick_defaults: Mapping[str, Any] = field(default_factory=dict)
    result: type[ResultModel] | UnionType | None = None  # a union, where the answer has several shapes
    question: str = ""  # as someone in the lab would ask it
    unsuited: Callable[[SeriesData], str] = lambda data: (
        ""
    )  # why it cannot apply, where that is plain at once
    manual: str = ""  # its page in the manual

    def __post_init__(self) -> None:
        compute, present = self.compute, self.present
        object.__setattr__(self, "present", partial(self._present, present))
        if self.result:
            object.__setattr__(self, "compute", lambda work, given: self.read(compute(work, given)).to_json())

    def _present(
        self, present: Callable[[Any, Inputs], list[Block]], stored: Any, inputs: Inputs
    ) -> list[Block]:
        if is_grouped(stored):
            return present_groups(stored, lambda result: self.present(result, inputs))
        filters = stored.get(_FILTERED, {}) if isinstance(stored, dict) else {}
        blocks = present(self.read(stored), narrow_inputs(inputs, filters))
        note = Text(_("Only the tests with {values} were used.").format(values=describe_group(filters)))
        return [*blocks, note] if filters else blocks

    def read(self, stored: Result | ResultModel) -> Any:
        """A result of this or an earlier release, as the kind's model. Without a model, as it is."""
        if not self.result or isinstance(stored, ResultModel):
            return stored
        return self._reader.validate_python({key: part for key, part in stored.items() if key != _FILTERED})

    @cached_property
    def _reader(self) -> TypeAdapter[Any]:
        model: Any = self.result
        return TypeAdapter(model)

    def result_schema(self, ref_template: str = "#/$defs/{model}") -> dict[str, Any]:
        if not self.result:
            return {"type": "object"}
        return self._reader.json_schema(mode="serialization", ref_template=ref_template)

    def parse(self, values: Any) -> _Parameters:
        try:
            return self.parameters.model_validate(values)
        except ValidationError as error:
            lines = [self._explain(problem) for problem in error.errors()]
            raise InputError("\n".join([_("The parameters cannot be used:"), *lines])) from error

    def _explain(self, problem: Any) -> str:
        place = ".".join(map(str, problem["loc"]))
        message = problem["msg"].removeprefix("Value error, ")
        if problem["type"] == "extra_forbidden" and len(problem["loc"]) == 1:
            message = _("no such parameter; there are {known}").format(
                known=", ".join(self.parameters.model_fields)
            )
        return f"  {place}: {message}" if place else f"  {message}"

    @property
    def queue(self) -> str:
        return "long" if self.split else "quick"

    @property
    def has_defaults(self) -> bool:
        """Whether it can run with nothing filled in."""
        try:
            self.parameters.model_validate({})
        except ValidationError:
            return False
        return True

    def check_series(self, test_type: str | None) -> None:
        if test_type is None and self.needs_series:
            raise InputError(_("{kind} needs a series of tests.").format(kind=self.name))
        if test_type is not None and test_type not in self.test_types:
            message = _("{kind} cannot analyse {test_type} tests.")
            raise InputError(message.format(kind=self.name, test_type=test_type))

    def plan(self, work: Work, parameters: _Parameters) -> list[Result]:
        """The tasks into which the work is split; none for most kinds."""
        if not self.split or parameters.by:
            return []
        with _as_input_error():
            return strict_json(self.split.plan(_narrowed(work, parameters), parameters))

    def solve(self, task: Result) -> Result:
        assert self.split
        with _as_input_error():
            return strict_json(self.split.solve(task))

    def evaluate(self, work: Work, parameters: _Parameters, answers: list[Any] | None = None) -> Outcome:
        """The one path from inputs to a result. Without `answers`, any parts are solved here in turn."""
        if parameters.by:
            groups = evaluate_groups(self, replace(work, warnings=[]), parameters)
            return Outcome(groups, [asdict(caution) for caution in work.warnings])
        work.answers = answers or []
        tasks = [] if answers else self.plan(work, parameters)
        for done, task in enumerate(tasks):
            work.progress(done / len(tasks), _("{done} of {total} parts").format(done=done, total=len(tasks)))
            work.answers.append(self.solve(task))
        work = _narrowed(work, parameters)
        with _as_input_error():
            result = self.compute(work, parameters)
        for data in work.inputs.own_series():
            if data.name not in work.checked:  # the kind took its tests by itself
                check_population(work, data, data.usable())
        result = result | {_FILTERED: parameters.filters} if parameters.filters else result
        return Outcome(strict_json(result), [asdict(caution) for caution in work.warnings])


def _narrowed(work: Work, parameters: Parameters) -> Work:
    return replace(work, inputs=narrow_inputs(work.inputs, parameters.filters, parameters.pool))


def lazy_page(package: str) -> Callable[[Any, Inputs], list[Block]]:
    """`present` of the package's module `page`, which is imported only when a result is shown."""
    return lambda result, inputs: import_module(f"{package}.page").present(result, inputs)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except UnsupportedDataError as error:
        raise InputError(error.message, error.code) from error
