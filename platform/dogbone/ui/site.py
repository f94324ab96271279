from typing import Any

from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm as PlainAuthenticationForm
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin
from unfold.forms import AuthenticationForm
from unfold.sites import UnfoldAdminSite


class LoginForm(AuthenticationForm):
    error_messages = PlainAuthenticationForm.error_messages

    def confirm_login_allowed(self, user: Any) -> None:
        PlainAuthenticationForm.confirm_login_allowed(self, user)


class Site(UnfoldAdminSite):
    """Open to every active user, staff or not: project roles decide what they see."""

    login_form = LoginForm
    index_title = _("Overview")

    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        return super().each_context(request) | {"has_sign_on": bool(settings.DOGBONE_SIGN_ON)}

    def get_urls(self) -> list[Any]:
        # "View on site" would redirect to any project's row, and so tell that it exists.
        return [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        # Libraries register pages of their own, which know nothing of projects.
        if admin_class and issubclass(admin_class, ModelAdmin):
            super().register(model_or_iterable, admin_class, **options)
