"""What the API takes and gives."""

from datetime import date, datetime, time
from typing import TYPE_CHECKING, Annotated, Any, Literal

from ninja import Schema
from pydantic import ConfigDict, Field, StrictBool, StringConstraints, create_model

from dogbone.imports.reading import MAX_CELL_LENGTH, MAX_COLUMNS
from dogbone.records import types

MOST_TESTS = 10_000
_NO_NUL = r"^[^\x00]*$"

Id = Annotated[int, Field(ge=0, lt=2**63)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200, pattern=_NO_NUL)]
Text = Annotated[str, StringConstraints(max_length=MAX_CELL_LENGTH, pattern=_NO_NUL)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]


class Input(Schema):
    model_config = ConfigDict(extra="forbid")


def _measured(field: types.Field) -> tuple[Any, Any]:
    if not isinstance(field, types.Number):
        return StrictBool | None, None
    return (Positive if field.positive else Number) | None, Field(None, description=field.unit or None)


if TYPE_CHECKING:
    TestType = str
    Measured = Input
else:
    TestType = Literal[*types.TYPES]
    Measured = create_model(
        "Measured", __base__=Input, **{name: _measured(field) for name, field in types.ALL_FIELDS.items()}
    )


class Problem(Schema):
    field: str = Field(
        description="Such as `tests.2.cycles`. Empty where the request as a whole is at fault."
    )
    message: str


class Errors(Schema):
    errors: list[Problem]


class Warning_(Schema):
    model_config = ConfigDict(title="Warning")
    code: str
    message: str


class ProjectOut(Schema):
    id: int
    name: str
    description: str
    time_zone: str


class SeriesIn(Input):
    project_id: Id
    name: Name
    test_type: TestType
    quantity: Literal["", "stress", "strain", "force"] = ""
    measure: Literal["", "amplitude", "range", "maximum"] = ""
    unit: Name = ""
    temperature: Number | None = None
    stress_ratio: Number | None = None
    runout_limit: Positive | None = None
    staircase_step: Positive | None = None
    bolt: Name = ""
    bearing_diameter: Positive | None = Field(None, description="mm")
    surface_finish: Name = ""
    simulated: StrictBool = False
    notes: Text = ""


class SeriesOut(SeriesIn):
    model_config = ConfigDict(extra="ignore")
    id: int
    notes: str
    campaign: str


class GeometryIn(Input):
    """What is left out stays as it is."""

    bolt: Annotated[Name, StringConstraints(max_length=100)] = ""
    bearing_diameter: Positive | None = Field(None, description="mm")
    reason: Text = ""


class TestIn(Measured):
    """Give the measured fields of the series' type. A fatigue test must say whether it is a run-out."""

    specimen: Annotated[Name, StringConstraints(max_length=100)] = ""
    order: int | None = Field(None, ge=0, lt=2**30, strict=True)
    tested_on: date | None = None
    notes: Text = ""
    exclusion_reason: Text = ""
    attributes: dict[Name, Text] = Field({}, max_length=MAX_COLUMNS)


class TestsIn(Input):
    tests: list[TestIn] = Field(min_length=1, max_length=MOST_TESTS)
    unit: Name = Field("", description="Of `stress` or `strength`, if it is not the series' own.")


class Correction(Input):
    changes: TestIn
    reason: Text
    revision: Id = Field(
        description="As you last read it, so that you cannot overwrite someone else's change."
    )


class TestOut(TestIn):
    """It has the measured fields of its own type alone."""

    model_config = ConfigDict(extra="ignore")
    id: int
    revision: int
    order: int
    notes: str
    exclusion_reason: str
    attributes: dict[str, str]


class PartOut(Schema):
    id: int
    name: str
    rows: int
    new: bool


class ImportOut(Schema):
    id: int
    series_id: int | None
    file_name: str
    status: str
    progress: float
    error: str
    counts: dict[str, int]
    parts: list[PartOut] = Field(description="The series of a file that was split.")
    warnings: list[Warning_]
    undone_at: datetime | None


class Rules(Input):
    requirement: Name = Field("", description="Such as `fatigue_limit.lower >= 210`.")
    rerun: Literal["change", "count", "schedule", "manual"] = "change"
    every: int = Field(5, ge=1, lt=10**9)
    repeat: Literal["", "hourly", "daily", "weekly", "monthly"] = ""
    at_time: time = time(6)
    weekday: int = Field(0, ge=0, le=6)


class AnalysisIn(Input):
    project_id: Id
    kind: Name
    series_id: Id | None = None
    name: Name = ""
    parameters: dict[str, Any] = Field({}, description="`/kinds` gives each kind's schema.")


class AnalysisOut(Schema):
    id: int
    project_id: int
    series_id: int | None
    name: str
    kind: str
    parameters: dict[str, Any]
    rerun: str
    requirement: str
    state: str = Field(
        description="`met`, `not_met`, `not_shown` (the estimate meets the requirement, but its bound does "
        "not) or `no_data`. Empty without a requirement or a result."
    )
    verdict: str
    summary: str
    out_of_date: bool
    mixed: str | None = Field(description="The conditions that a result of release 0.1 pooled unasked.")
    answer_id: int | None = Field(description="The latest run that gave an answer.")


class KindOut(Schema):
    name: str
    title: str
    summary: str
    test_types: list[str]
    parameters: dict[str, Any] = Field(description="As a JSON schema.")
    result: dict[str, Any] = Field(description="As a JSON schema.")


class RunBrief(Schema):
    id: int
    analysis_id: int
    status: str
    progress: float
    error: str
    summary: str
    test_count: int | None
    requested_at: datetime
    finished_at: datetime | None


class RunOut(RunBrief):
    parameters: dict[str, Any]
    software: dict[str, str]
    kind: str = Field(validation_alias="analysis.kind")
    result: dict[str, Any] | None = Field(description="Its schema is the one named `<kind>.result`.")
    warnings: list[Warning_]


class ReportIn(Input):
    project_ids: list[Id] = Field(min_length=1, max_length=100)


class ReportOut(Schema):
    id: int
    project_id: int
    name: str
    repeat: str
    due_at: datetime | None
    composed: bool


class EditionOut(Schema):
    id: int
    report_id: int
    number: int | None
    stage: Literal["issued", "draft", "approved"]
    reference: str
    approved_by: str | None = Field(None, alias="approved_by.username")
    approved_at: datetime | None
    superseded_by: str
    status: str
    progress: float
    error: str
    finished_at: datetime | None
