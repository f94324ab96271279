from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from dogbone.ui.manual import manual_page
from dogbone.ui.pages import page
from dogbone.upkeep.status import health, status_page

handler404 = "dogbone.upkeep.guards.not_found"
urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index"), name="home"),
    path("", include("dogbone.records.urls")),
    path("", include("dogbone.imports.urls")),
    path("", include("dogbone.attachments.urls")),
    path("", include("dogbone.analyses.urls")),
    path("", include("dogbone.reports.urls")),
    path("", include("dogbone.api.urls")),
    path("", include("dogbone.accounts.urls")),
    path("manual/", RedirectView.as_view(url="index.html"), name="manual_home"),
    path("manual/<path:path>", manual_page, name="manual"),
    path("health", health, name="health"),
    page("status/", status_page, "status"),
    path("admin/", admin.site.urls),
]
