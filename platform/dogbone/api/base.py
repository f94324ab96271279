"""The API's frame: tokens, paging, and one shape for every error."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.exceptions import ValidationError as ModelError
from django.db import OperationalError
from django.http import Http404, HttpRequest, HttpResponse
from ninja import Field, NinjaAPI, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.pagination import LimitOffsetPagination
from ninja.security import HttpBearer

from dogbone.api.result_schemas import describe_results
from dogbone.api.schemas import Errors
from dogbone.errors import InputError
from dogbone.jobs.quota import TooManyJobsError
from dogbone.projects.tokens import owner_of
from dogbone.records.services import EditConflictError


class FieldError(InputError):
    def __init__(self, *problems: tuple[str, str]) -> None:
        super().__init__(problems[0][1])
        self.problems = problems


class TokenAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Any:
        if user := owner_of(token):
            request.user = user
        return user


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, lt=2**31)


class Api(NinjaAPI):
    def get_openapi_schema(self, **options: Any) -> Any:
        schema = super().get_openapi_schema(**options)
        describe_results(schema["components"]["schemas"])
        return schema


api = Api(
    title="Dogbone",
    version="1",
    urls_namespace="api",
    auth=TokenAuth(),
    description="Send `Authorization: Bearer <token>`. A token may do what its owner may.",
)


def answers(schema: Any, *statuses: int) -> dict[int, Any]:
    """A route's responses: its own, and the errors that any route may give."""
    return dict.fromkeys(statuses or [200], schema) | dict.fromkeys(
        (400, 401, 403, 404, 409, 413, 422, 429, 503), Errors
    )


def _errors(request: HttpRequest, status: int, *problems: tuple[str, str]) -> HttpResponse:
    return api.create_response(
        request, {"errors": [{"field": f, "message": m} for f, m in problems]}, status=status
    )


@api.exception_handler(ValidationError)
def _invalid(request: HttpRequest, error: ValidationError) -> HttpResponse:
    places = (
        (each["loc"][2:] if each["loc"][0] == "body" else each["loc"][1:], each["msg"])
        for each in error.errors[:200]
    )
    return _errors(request, 422, *((".".join(map(str, place)), message) for place, message in places))


@api.exception_handler(ModelError)
def _invalid_row(request: HttpRequest, error: ModelError) -> HttpResponse:
    found = error.message_dict.items()
    return _errors(
        request, 422, *((name.replace("__all__", ""), text) for name, texts in found for text in texts)
    )


@api.exception_handler(InputError)
def _unusable(request: HttpRequest, error: InputError) -> HttpResponse:
    status = (
        429 if isinstance(error, TooManyJobsError) else 409 if isinstance(error, EditConflictError) else 422
    )
    return _errors(request, status, *getattr(error, "problems", [("", str(error))]))


@api.exception_handler(HttpError)
def _refused(request: HttpRequest, error: HttpError) -> HttpResponse:
    message = (
        "Send a valid token, as Authorization: Bearer <token>."
        if isinstance(error, AuthenticationError)
        else str(error)
    )
    return _errors(request, error.status_code, ("", message))


@api.exception_handler(OperationalError)
def _database_away(request: HttpRequest, error: OperationalError) -> HttpResponse:
    return _errors(
        request, 503, ("", "The database cannot be used just now. Send the same request again later.")
    )


@api.exception_handler(Http404)
def _missing(request: HttpRequest, error: Http404) -> HttpResponse:
    return _errors(request, 404, ("", "There is no such thing in your projects."))


@api.exception_handler(PermissionDenied)
def _forbidden(request: HttpRequest, error: PermissionDenied) -> HttpResponse:
    return _errors(request, 403, ("", "Your role in this project does not allow this."))
