from dogbone.reports import views
from dogbone.ui.pages import page

urlpatterns = [
    page("projects/<int:pk>/report/", views.report_on_project, "report_on_project"),
    page("reports/<int:pk>/", views.report_page, "report"),
    page("projects/<int:pk>/reports/new/", views.new_report, "new_report"),
    page("reports/<int:pk>/edit/", views.edit_report, "edit_report"),
    page("drafts/<int:pk>/", views.draft_page, "draft"),
    page("laboratory/", views.laboratory_page, "laboratory"),
    page("editions/<int:pk>.<slug:file_format>", views.edition_file, "edition_file"),
]
