"""The admin site's look and menu."""

from functools import partial
from typing import Any

from django.templatetags.static import static
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _


def _asset(name: str, request: Any) -> str:
    return static(f"ui/{name}")


def _list(title: Any, icon: str, model: str, **more: Any) -> dict[str, Any]:
    return {"title": title, "icon": icon, "link": reverse_lazy(f"admin:{model}_changelist"), **more}


_SHADES = (50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 950)
_BLUES = "f0f7fc dcedf8 badaf0 8bc0e4 539fd2 2585c2 0072b2 065c8f 0b4d76 0f4162 0a2941"

UNFOLD = {
    "SITE_TITLE": "Dogbone",
    "SITE_HEADER": "Dogbone",
    "SITE_URL": None,
    "SITE_ICON": partial(_asset, "icon.svg"),
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": partial(_asset, "icon.svg")}],
    "THEME": "light",
    "STYLES": [partial(_asset, "dogbone.css")],
    "SCRIPTS": [
        partial(_asset, name) for name in ("keyboard.js", "live.js", "rows.js", "figures.js", "drop.js")
    ],
    "COLORS": {"primary": {str(s): f"#{c}" for s, c in zip(_SHADES, _BLUES.split(), strict=True)}},
    "DASHBOARD_CALLBACK": "dogbone.analyses.overview.add_overview",
    "SIDEBAR": {
        "navigation": [
            {
                "items": [
                    {"title": _("Overview"), "icon": "home", "link": reverse_lazy("admin:index")},
                    _list(_("Series"), "scatter_plot", "records_series"),
                    _list(_("Analyses"), "function", "analyses_analysis"),
                    _list(_("Runs"), "history", "analyses_run"),
                    _list(_("Reports"), "description", "reports_report"),
                    {"title": _("Alerts"), "icon": "notifications", "link": reverse_lazy("notifications")},
                    _list(_("Imports"), "upload_file", "imports_import"),
                ]
            },
            {
                "title": _("Records"),
                "items": [
                    _list(_("Fatigue tests"), "airwave", "records_fatiguetest"),
                    _list(_("Strength tests"), "fitness_center", "records_strengthtest"),
                    _list(_("Friction tests"), "build", "records_frictiontest"),
                    _list(_("Specimens"), "label", "records_specimen"),
                    _list(_("Materials"), "category", "records_material"),
                    _list(_("Import profiles"), "tune", "imports_profile"),
                ],
            },
            {
                "title": _("Team"),
                "items": [
                    _list(_("Projects"), "folder", "projects_project"),
                    _list(_("Members"), "group", "projects_membership"),
                    {
                        "title": _("Manual"),
                        "icon": "menu_book",
                        "link": reverse_lazy("manual", args=["index.html"]),
                    },
                    {"title": _("API tokens"), "icon": "key", "link": reverse_lazy("tokens")},
                    {
                        "title": _("Status"),
                        "icon": "monitor_heart",
                        "link": reverse_lazy("status"),
                        "permission": lambda r: r.user.is_superuser,
                    },
                    {
                        "title": _("Laboratory"),
                        "icon": "science",
                        "link": reverse_lazy("laboratory"),
                        "permission": lambda r: r.user.is_superuser,
                    },
                    _list(_("Users"), "person", "auth_user", permission=lambda r: r.user.is_superuser),
                ],
            },
        ]
    },
}
