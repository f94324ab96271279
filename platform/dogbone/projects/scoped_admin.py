"""The base of every admin page: membership, not Django's model permissions, decides."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.views.main import ChangeList
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from unfold.admin import ModelAdmin

from dogbone.projects.access import has_role_anywhere
from dogbone.projects.models import Role, Scoped
from dogbone.ui.history import history_table
from dogbone.ui.pages import render_page

__all__ = ["ListOnlyAdmin", "PagedAdmin", "ScopedAdmin", "ScopedFilter"]


class ScopedFilter(admin.RelatedFieldListFilter):
    """Offers only the user's own projects, series or materials."""

    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return [(row.pk, str(row)) for row in field.related_model.objects.for_user(request.user)]

    def has_output(self) -> bool:
        return True  # Django ignores the parameter of a filter that it does not show


class ScopedAdmin(ModelAdmin):
    write_role = Role.TECHNICIAN
    delete_role = Role.MANAGER
    # Moving a row to another parent could carry it, or what refers to it, across projects.
    fixed_fields: tuple[str, ...] = ("project",)
    how_to_begin: Any = ""  # what an empty list says
    actions: Any = None
    list_filter_sheet = False
    list_per_page = 25  # drawing the rows is most of a list's time
    view_on_site = False
    change_form_before_template = "ui/help.html"
    warn_unsaved_form = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).for_user(request.user)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return (*self.readonly_fields, *(self.fixed_fields if obj else ()))

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if issubclass(db_field.related_model, Scoped):
            kwargs["queryset"] = db_field.related_model.objects.for_user(request.user, self.write_role)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_active if obj is None else obj.allows(request.user, Role.VIEWER)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return _permitted(request, None, self.write_role)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return _permitted(request, obj, self.write_role)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return _permitted(request, obj, self.delete_role)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        row = self.get_object(request, object_id)
        if row is None:
            raise Http404
        if not hasattr(row, "history"):
            return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_change", row.pk)
        title = _("History of {name}").format(name=row)
        return render_page(request, "ui/blocks_page.html", title, blocks=[history_table(row.history.all())])


class PagedAdmin(ScopedAdmin):
    """For rows with a page of their own: lists and saved forms lead there."""

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        base: Any = super().get_changelist(request, **kwargs)

        class ToPages(base):
            def url_for_result(self, result: Any) -> str:
                return result.get_absolute_url()

        return ToPages

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return redirect(obj)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return redirect(obj)


class ListOnlyAdmin(PagedAdmin):
    """A searchable list of rows that only services may write."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        row = self.get_object(request, object_id)
        if row is None:
            raise Http404
        return redirect(row)


def _permitted(request: HttpRequest, row: Scoped | None, role: Role) -> bool:
    return has_role_anywhere(request, role) if row is None else row.allows(request.user, role)
