from dogbone.analyses.views import asking, following, results
from dogbone.ui.pages import page

urlpatterns = [
    page("projects/<int:pk>/", results.project_page, "project"),
    page("projects/<int:pk>/analyse/", asking.choose_kind, "choose_kind"),
    page("projects/<int:pk>/analyse/<slug:kind_name>/", asking.new_project_analysis, "new_project_analysis"),
    page("series/<int:pk>/analyse/<slug:kind_name>/", asking.new_analysis, "new_analysis"),
    page("analyses/<int:pk>/", results.analysis_page, "analysis"),
    page("analyses/<int:pk>/edit/", asking.edit_analysis, "edit_analysis"),
    page("analyses/<int:pk>/run/", asking.start_run, "start_run"),
    page("analyses/<int:pk>/remedy/", asking.remedy, "remedy"),
    page("analyses/<int:pk>/rules/", following.edit_rules, "edit_rules"),
    page("analyses/<int:pk>/subscribe/", following.subscribe, "subscribe"),
    page("analyses/<int:pk>/compare/", following.compare, "compare_runs"),
    page("analyses/<int:pk>/figures/<int:number>.svg", following.trend_figure, "trend_figure"),
    page("alerts/", following.notifications, "notifications"),
    page("runs/<int:pk>/recompute/", following.recheck, "recheck"),
    page("runs/<int:pk>/", results.run_page, "run"),
    page("runs/<int:pk>/cancel/", asking.cancel_run, "cancel_run"),
    page("runs/<int:pk>/figures/<int:number>.svg", results.run_figure, "run_figure"),
    page("runs/<int:pk>/tables/<int:number>.csv", results.run_table, "run_table"),
    page("runs/<int:pk>/tests/", results.run_tests, "run_tests"),
    page("runs/<int:pk>/run.json", results.run_json, "run_json"),
]
