"""What every request passes first: limits on size and rate, and the content security policy."""

import logging
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from dogbone.errors import InputError, TooOftenError
from dogbone.imports.reading.limits import MAX_FILE_BYTES
from dogbone.rates import too_often

logger = logging.getLogger(__name__)
# The admin theme's Alpine.js evaluates its attributes, and sets styles inline. A figure becomes a PNG by
# way of a blob.
POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)
ADDRESS_SHARE = 5  # a whole lab may share one address


def refusal(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"field": "", "message": message}]}, status=status)
    return HttpResponse(render_to_string("ui/refusal.html", {"message": message}), status=status)


def locked_out(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
    return refusal(request, 429, _("There were too many wrong passwords. Try again in 15 minutes."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 404, _("There is no such page in your projects."))


class Guards:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = _too_fast(request) or _unfit(request) or self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            return refusal(request, 429 if isinstance(error, TooOftenError) else 400, str(error))
        if isinstance(error, OperationalError | InterfaceError):
            logger.error("The database failed: %s", error)
            return refusal(
                request, 503, _("The database is down, or its disk is full. Go back and try again later.")
            )
        return None


def _too_fast(request: HttpRequest) -> HttpResponse | None:
    """Counted in this process, for each session or token, and more loosely for each address."""
    limit = settings.DOGBONE_REQUESTS_PER_MINUTE
    address = request.META.get("REMOTE_ADDR", "")
    caller = request.headers.get("Authorization") or request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")
    for who, most in ((f"{address} {caller}", limit), (address, ADDRESS_SHARE * limit)):
        if wait := too_often(f"requests {who}", most, 60):
            message = _("That is more than {limit:g} requests in a minute. Wait a moment.").format(limit=most)
            response = refusal(request, 429, message)
            response["Retry-After"] = str(wait)
            return response
    return None


def _unfit(request: HttpRequest) -> HttpResponse | None:
    uploading = request.content_type == "multipart/form-data"
    limit = MAX_FILE_BYTES if uploading else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    length = request.META.get("CONTENT_LENGTH") or "0"
    try:
        if not length.isdecimal() or int(length[:18]) > limit + uploading * 2**20:
            raise RequestDataTooBig
        if uploading:
            len(request.POST)  # reads the form, in which pasted text has the smaller limit
    except MultiPartParserError:
        return refusal(request, 400, _("The upload arrived damaged. Send it again."))
    except RequestDataTooBig:
        message = _("That is too large. A file may have {file} MB, and other data {other} MB.")
        return refusal(
            request,
            413,
            message.format(file=MAX_FILE_BYTES >> 20, other=settings.DATA_UPLOAD_MAX_MEMORY_SIZE >> 20),
        )
    if (
        "%00" in request.META.get("QUERY_STRING", "") or "\0" in request.path
    ):  # PostgreSQL cannot even look for it
        return refusal(request, 400, _("The address holds a character that is not text."))
    return None
