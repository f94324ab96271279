"""Routes for analyses, runs and reports."""

from typing import Any, Literal

from django.http import HttpRequest
from ninja import Router, Status
from ninja.pagination import paginate
from pydantic import ValidationError

from dogbone.analyses import services
from dogbone.analyses.kinds import all_kinds, get_kind
from dogbone.analyses.models import BULKY, Analysis, Run
from dogbone.api import schemas
from dogbone.api.base import FieldError, Paging, answers
from dogbone.api.schemas import Id
from dogbone.errors import InputError
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.records.models import Series
from dogbone.reports import services as reports
from dogbone.reports.models import BULKY as BULKY_FILES
from dogbone.reports.models import Edition, Report
from dogbone.reports.views import edition_file

router = Router(tags=["results"])


@router.get("/kinds", response=answers(list[schemas.KindOut]))
def list_kinds(request: HttpRequest) -> Any:
    return [
        {**vars(kind), "parameters": kind.parameters.model_json_schema(), "result": kind.result_schema()}
        for kind in all_kinds()
    ]


@router.get("/analyses", response=answers(list[schemas.AnalysisOut]))
@paginate(Paging)
def list_analyses(
    request: HttpRequest,
    project_id: Id | None = None,
    series_id: Id | None = None,
    name: schemas.Name | None = None,
) -> Any:
    wanted = {"project": project_id, "series": series_id, "name": name}
    return (
        Analysis.objects.for_user(request.user)
        .filter(**{k: v for k, v in wanted.items() if v is not None})
        .order_by("pk")
    )


@router.post("/analyses", response=answers(schemas.AnalysisOut, 201))
def create_analysis(request: HttpRequest, body: schemas.AnalysisIn) -> Any:
    """The same question again gives the same analysis. Post to its `runs` to compute it."""
    project = fetch(request, Project, body.project_id, Role.ENGINEER)
    series = None if body.series_id is None else fetch(request, Series, body.series_id)
    try:
        get_kind(body.kind).parameters.model_validate(body.parameters)
    except InputError as error:
        raise FieldError(("kind", str(error))) from error
    except ValidationError as error:
        raise FieldError(
            *((".".join(map(str, ("parameters", *each["loc"]))), each["msg"]) for each in error.errors())
        ) from error
    return Status(201, services.save_analysis(project, body.kind, series, body.parameters, body.name))


@router.get("/analyses/{int:pk}", response=answers(schemas.AnalysisOut))
def get_analysis(request: HttpRequest, pk: int) -> Any:
    return fetch(request, Analysis, pk)


@router.patch("/analyses/{int:pk}", response=answers(schemas.AnalysisOut))
def set_rules(request: HttpRequest, pk: int, body: schemas.Rules) -> Any:
    """Set its requirement, or when it runs again. What you leave out stays."""
    analysis, rules = fetch(request, Analysis, pk, Role.ENGINEER), body.model_dump(exclude_unset=True)
    if body.at_time.tzinfo:
        raise FieldError(("at_time", "Give no offset: this is in the project's time zone."))
    try:
        services.set_rules(analysis, **rules)
    except InputError as error:
        raise FieldError(("repeat" if error.code == "no_schedule" else "requirement", str(error))) from error
    return analysis


@router.get("/analyses/{int:pk}/runs", response=answers(list[schemas.RunBrief]))
@paginate(Paging)
def list_runs(request: HttpRequest, pk: int) -> Any:
    return fetch(request, Analysis, pk).runs.defer(*BULKY)


@router.post("/analyses/{int:pk}/runs", response=answers(schemas.RunOut, 202))
def start_run(request: HttpRequest, pk: int) -> Any:
    return Status(202, services.request_run(fetch(request, Analysis, pk, Role.ENGINEER), request.user))


@router.get("/runs/{int:pk}", response=answers(schemas.RunOut))
def get_run(request: HttpRequest, pk: int) -> Any:
    return fetch(request, Run, pk)


@router.post("/runs/{int:pk}/cancel", response=answers(schemas.RunOut))
def cancel_run(request: HttpRequest, pk: int) -> Any:
    services.cancel_run(fetch(request, Run, pk, Role.ENGINEER))
    return fetch(request, Run, pk)


@router.get("/reports", response=answers(list[schemas.ReportOut]))
@paginate(Paging)
def list_reports(request: HttpRequest) -> Any:
    return Report.objects.for_user(request.user).order_by("pk")


@router.post("/reports", response=answers(schemas.ReportOut, 201))
def create_report(request: HttpRequest, body: schemas.ReportIn) -> Any:
    """The same projects again give the same report. Post to its `editions` to issue it."""
    return Status(
        201, reports.project_report(*(fetch(request, Project, pk, Role.ENGINEER) for pk in body.project_ids))
    )


@router.get("/reports/{int:pk}/editions", response=answers(list[schemas.EditionOut]))
@paginate(Paging)
def list_editions(request: HttpRequest, pk: int) -> Any:
    return (
        Edition.objects.for_user(request.user).filter(report=fetch(request, Report, pk)).defer(*BULKY_FILES)
    )


@router.post("/reports/{int:pk}/editions", response=answers(schemas.EditionOut, 202))
def issue_report(request: HttpRequest, pk: int) -> Any:
    """Of a test report this makes a draft, which a person approves in the site."""
    return Status(202, reports.issue(fetch(request, Report, pk, Role.ENGINEER), request.user))


@router.get("/editions/{int:pk}/{file_format}", response=answers(None))
def download_edition(
    request: HttpRequest, pk: int, file_format: Literal["html", "pdf", "xlsx", "docx"]
) -> Any:
    return edition_file(request, pk, file_format)
