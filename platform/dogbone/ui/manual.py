"""The manual, which the package carries so that it can be read offline."""

from pathlib import Path

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.static import serve

__all__ = ["PLACES", "address_of", "manual_page"]

SITE = Path(__file__).with_name("manual_pages")  # made by `make docs`, and when the package is built
# These pages hold no user's text, and the generator writes scripts into them.
_POLICY = "default-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"

# Where the manual explains each page: by its route's name, or for the admin site's own by its model's.
_PAGES = {
    "tutorial": "index",
    "entering-tests": "series records_series records_material records_specimen",
    "entering-tests#import-a-file": "upload upload_to_series import undo_import imports_profile",
    "entering-tests#type": "grid",
    "entering-tests#correct-or-exclude": (
        "lab_test records_fatiguetest records_strengthtest records_frictiontest records_responsetest"
    ),
    "entering-tests#mend-a-series": "mend_series edit_column",
    "entering-tests#attach-files": "attach project_attachments remove_attachment",
    "choosing": "project choose_kind analyses_analysis",
    "analysing#set-a-requirement": "edit_rules",
    "analysing#follow-it-over-time": "compare_runs analyses_run",
    "reporting#get-alerts": "notifications",
    "reporting#write-a-test-report": "new_report edit_report draft report laboratory projects_project",
    "reporting#issue-a-status-report": "reports_report",
    "reporting#roles": "projects_membership",
    "accounts": "invite password_link auth_user",
    "api": "tokens",
    "operations#watch-it": "status",
}
PLACES = {name: place for place, names in _PAGES.items() for name in names.split()}


def address_of(place: str) -> str:
    page, mark, section = place.partition("#")
    return reverse("manual", args=[f"{page}.html"]) + mark + section


def place_of(request: HttpRequest) -> str:
    name = (request.resolver_match.url_name if request.resolver_match else "") or ""
    return PLACES.get(name) or PLACES.get(name.rpartition("_")[0], "")


def manual_page(request: HttpRequest, path: str = "index.html") -> HttpResponseBase:
    if not SITE.is_dir():
        message = _("The manual has not been built in this checkout. Run “make docs”.")
        return render(request, "ui/refusal.html", {"message": message}, status=404)
    if ".." in path or path.startswith("/"):
        raise Http404
    response = serve(request, path, document_root=str(SITE))
    response["Content-Security-Policy"] = _POLICY
    return response
