from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as DjangoUserAdmin
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from unfold.widgets import UnfoldAdminTextInputWidget

from dogbone.projects.models import Membership, Project, Role
from dogbone.projects.scoped_admin import PagedAdmin, ScopedAdmin, ScopedFilter


@admin.register(Project)
class ProjectAdmin(PagedAdmin):
    write_role = Role.MANAGER
    fixed_fields = ()
    list_display = ["name", "description"]
    search_fields = ["name", "description"]

    def save_model(self, request: HttpRequest, obj: Project, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if not change:
            Membership.objects.create(project=obj, user=cast(User, request.user), role=Role.MANAGER)


@admin.register(Membership)
class MembershipAdmin(ScopedAdmin):
    write_role = Role.MANAGER
    fixed_fields = ("project", "user")
    list_display = ["user", "project", "role"]
    list_filter = [("project", ScopedFilter), "role"]
    search_fields = ["user__username", "project__name"]
    ordering = ["project__name", "user__username"]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "user":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        # Typed, not listed: a manager need not learn who works on other projects.
        return forms.ModelChoiceField(
            User.objects.filter(is_active=True),
            to_field_name="username",
            widget=UnfoldAdminTextInputWidget,
            label=_("User name"),
            error_messages={
                "invalid_choice": _("Nobody has this user name. Invite them from the project's page.")
            },
        )


@admin.register(User)
class UserAdmin(DjangoUserAdmin, ModelAdmin):
    form = UserChangeForm
    add_form = UserCreationForm
    change_password_form = AdminPasswordChangeForm
    list_display = [
        "username",
        "first_name",
        "last_name",
        "email",
        "is_active",
        "is_superuser",
        "password_link",
    ]
    list_filter = ["is_active", "is_superuser"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (_("Access"), {"fields": ["is_active", "is_superuser"]}),
    ]
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2"]})]

    @admin.display(description=_("Forgotten password"))
    def password_link(self, user: User) -> str:
        return format_html('<a href="{}">{}</a>', reverse("password_link", args=[user.pk]), _("Make a link"))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False  # history must keep its authors; deactivate a user instead
