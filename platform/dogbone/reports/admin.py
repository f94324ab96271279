from typing import Any, cast

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from dogbone.jobs.schedules import SCHEDULE_FIELDS
from dogbone.projects.models import Project, Role
from dogbone.projects.scoped_admin import PagedAdmin, ScopedFilter
from dogbone.reports.models import Edition, Report, Stage


@admin.register(Report)
class ReportAdmin(PagedAdmin):
    write_role = Role.ENGINEER
    how_to_begin = _("Choose “Write a test report” or “Issue a report” on a project's page.")
    fields = ["name", "project", "other_projects", *SCHEDULE_FIELDS]
    list_display = ["name", "project", "repeat", "due_at"]
    list_filter = [("project", ScopedFilter)]
    search_fields = ["name"]

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        projects = Project.objects.for_user(request.user, self.write_role)
        widget = UnfoldAdminCheckboxSelectMultipleWidget
        return forms.ModelMultipleChoiceField(
            projects, required=False, widget=widget, label=db_field.verbose_name.capitalize()
        )

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        if obj and (others := form.base_fields.get("other_projects")):
            others.queryset = others.queryset.exclude(pk=obj.project_id)
        return form

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Drafts go with their report. Whatever has a number protects it."""
        if Edition.objects.filter(report__in=objs).exclude(stage=Stage.DRAFT).exists():
            return super().get_deleted_objects(objs, request)
        return [str(report) for report in objs], {}, set(), []

    def delete_model(self, request: HttpRequest, obj: Report) -> None:
        obj.editions.filter(stage=Stage.DRAFT).delete()
        super().delete_model(request, obj)

    def save_model(self, request: HttpRequest, obj: Report, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        obj.reschedule()
        if obj.composed and {"name", "other_projects"} & set(form.changed_data):
            obj.authors.add(cast(Any, request.user))
