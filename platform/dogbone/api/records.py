"""Routes for projects, series, tests and imports."""

from dataclasses import replace
from typing import Any, Literal

from django.db import transaction
from django.http import Http404, HttpRequest
from ninja import File, Form, Header, Router, Status, UploadedFile
from ninja.pagination import paginate
from pydantic import TypeAdapter, ValidationError

from dogbone.api import schemas
from dogbone.api.base import FieldError, Paging, answers
from dogbone.api.posted_tests import check_fields, store_posted
from dogbone.api.schemas import Id
from dogbone.imports import services as imports
from dogbone.imports.models import Import
from dogbone.imports.preview import EVERY_ROW, read_import
from dogbone.imports.reading import MAX_FILE_BYTES, describe_problem
from dogbone.jobs.models import Status as JobStatus
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.records.finding import with_condition
from dogbone.records.models import Series
from dogbone.records.services import correct_geometry, correct_test
from dogbone.records.snapshot import as_values

router = Router(tags=["records"])
_ANSWERS = TypeAdapter(dict[schemas.Name, schemas.Name])


@router.get("/projects", response=answers(list[schemas.ProjectOut]))
@paginate(Paging)
def list_projects(request: HttpRequest) -> Any:
    return Project.objects.for_user(request.user).order_by("pk")


@router.get("/series", response=answers(list[schemas.SeriesOut]))
@paginate(Paging)
def list_series(
    request: HttpRequest,
    project_id: Id | None = None,
    name: schemas.Name | None = None,
    material: schemas.Name | None = None,
    temperature: float | None = None,
    stress_ratio: float | None = None,
    campaign: schemas.Name | None = None,
    condition: schemas.Name | None = None,
) -> Any:
    """A `condition` is written as `Environment = ETW`."""
    wanted = {"project": project_id, "name": name, "material__name__iexact": material, "campaign": campaign}
    asked = wanted | {"temperature": temperature, "stress_ratio": stress_ratio}
    found = Series.objects.for_user(request.user).filter(**{k: v for k, v in asked.items() if v is not None})
    return (with_condition(found, condition) if condition else found).order_by("pk")


@router.post("/series", response=answers(schemas.SeriesOut, 201))
@transaction.atomic
def create_series(request: HttpRequest, body: schemas.SeriesIn) -> Any:
    fetch(request, Project, body.project_id, Role.TECHNICIAN)
    series = Series(**body.dict())
    series.full_clean()
    series.save()
    return Status(201, series)


@router.get("/series/{int:pk}", response=answers(schemas.SeriesOut))
def get_series(request: HttpRequest, pk: int) -> Any:
    return fetch(request, Series, pk)


@router.patch("/series/{int:pk}", response=answers(schemas.SeriesOut))
def correct_bolt(request: HttpRequest, pk: int, body: schemas.GeometryIn) -> Any:
    """Correct the bolt or its bearing diameter. Derived friction follows, with history."""
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    changes = body.model_dump(exclude_unset=True, exclude={"reason"})
    correct_geometry(series, replace(series.geometry, **changes), request.user, body.reason.strip())
    return series


class _Tests:
    """Tests as the pager wants them: counted, and read a slice at a time."""

    def __init__(self, rows: Any) -> None:
        self.rows = rows

    def __len__(self) -> int:
        return int(self.rows.count())

    def __getitem__(self, window: slice) -> list[dict[str, Any]]:
        return as_values(self.rows[window], "revision")


@router.get("/series/{int:pk}/tests", response=answers(list[schemas.TestOut]), exclude_unset=True)
@paginate(Paging)
def list_tests(request: HttpRequest, pk: int) -> Any:
    return _Tests(fetch(request, Series, pk).tests)


@router.post("/series/{int:pk}/tests", response=answers(schemas.ImportOut, 200, 201))
def add_tests(
    request: HttpRequest,
    pk: int,
    body: schemas.TestsIn,
    key: str = Header("", alias="Idempotency-Key", pattern=r"^[ -~]{0,100}$"),
) -> Any:
    """Stores all the tests or none. A repeat of an earlier request stores nothing, and answers 200."""
    source, new = store_posted(fetch(request, Series, pk, Role.TECHNICIAN), body, key, request.user)
    return Status(201 if new else 200, source)


@router.patch("/series/{int:pk}/tests/{int:test_id}", response=answers(schemas.TestOut), exclude_unset=True)
def correct(request: HttpRequest, pk: int, test_id: int, body: schemas.Correction) -> Any:
    """Correct a test, or exclude it by giving an `exclusion_reason`."""
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    row = series.tests.filter(pk=test_id)
    if (test := row.first()) is None:
        raise Http404
    changes = body.changes.model_dump(exclude_unset=True)
    problems = check_fields(
        series.test_type, {name: vars(test).get(name) for name in vars(body.changes)} | changes, "changes"
    )
    nullable = {field.name for field in test._meta.concrete_fields if field.null}
    problems += [
        (f"changes.{name}", "This field cannot be null.")
        for name, value in changes.items()
        if value is None and name not in nullable
    ]
    if problems or not body.reason.strip():
        raise FieldError(*problems or [("reason", "A correction needs a reason.")])
    correct_test(test, changes, request.user, body.reason, body.revision)
    return _Tests(row)[:1][0]


@router.post("/series/{int:pk}/imports", response=answers(schemas.ImportOut, 201))
@transaction.atomic
def import_file(
    request: HttpRequest,
    pk: int,
    file: File[UploadedFile],
    answers: str = Form(
        "{}", description='A JSON object that settles an ambiguous file, such as {"runout_value": "1"}.'
    ),
    changed: Literal["", "update", "keep", "add"] = Form(
        "", description="For rows that differ from stored tests."
    ),
    split_by: str = Form(
        "",
        pattern=r"^[^\x00]{0,300}$",
        description="A column, `auto` or `none`. Each group goes to the series `NAME, COLUMN = VALUE`.",
    ),
) -> Any:
    """Only new rows are added. A large file is stored by a worker: ask for its import until it is done."""
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    try:
        given = _ANSWERS.validate_json(answers)
    except ValidationError as error:
        raise FieldError(("answers", "This must be a JSON object of texts.")) from error
    source = Import(
        status=JobStatus.DRAFT,
        project=series.project,
        series=series,
        series_name=series.name,
        test_type=series.test_type,
        file_name=file.name or "file",
        content=file.read(MAX_FILE_BYTES + 1),
        answers=given,
        split_by=[split_by] if split_by else [],
        decisions={EVERY_ROW: changed},
    )
    if not (reading := read_import(source)).ok:
        questions = ((f"answers.{question.key}", question.message) for question in reading.questions)
        raise FieldError(*(("file", describe_problem(problem)) for problem in reading.problems), *questions)
    source.save()
    imports.confirm(source, reading, request.user)
    return Status(201, Import.objects.defer("content").get(pk=source.pk))


@router.get("/imports", response=answers(list[schemas.ImportOut]))
@paginate(Paging)
def list_imports(request: HttpRequest) -> Any:
    return Import.objects.for_user(request.user).defer("content")


@router.get("/imports/{int:pk}", response=answers(schemas.ImportOut))
def get_import(request: HttpRequest, pk: int) -> Any:
    return fetch(request, Import, pk)


@router.post("/imports/{int:pk}/undo", response=answers(schemas.ImportOut))
def undo(request: HttpRequest, pk: int) -> Any:
    imports.undo(fetch(request, Import, pk, Role.TECHNICIAN), request.user)
    return fetch(request, Import, pk)
