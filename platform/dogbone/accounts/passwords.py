"""Links by which people choose a new password."""

import threading
from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import PasswordResetConfirmView
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from dogbone.accounts.links import absolute, can_mail_links, limit
from dogbone.mail import deliver
from dogbone.rates import too_often
from dogbone.ui.pages import render_page

REQUESTS_AN_HOUR = 20
MAILS_AN_HOUR = 3  # to one address
VISITS_AN_HOUR = 120
HOURS = settings.PASSWORD_RESET_TIMEOUT // 3600


def _link(request: HttpRequest, user: User) -> str:
    parts = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return absolute(request, reverse("new_password", args=parts))


def forgotten(request: HttpRequest) -> HttpResponse:
    """The answer, and the time that it takes, are the same whether or not the address is known."""
    form = PasswordResetForm(request.POST or None) if can_mail_links() else None
    if asked := bool(form and form.is_valid()):
        assert form
        limit(request, "password mails", REQUESTS_AN_HOUR)
        email = form.cleaned_data["email"]
        if not too_often(f"password mails to {email.casefold()}", MAILS_AN_HOUR, 3600):
            user: Any
            for user in form.get_users(email):
                body = _(
                    "Your user name is {name}. Choose a new password here:\n\n{link}\n\n"
                    "The link works once, within {hours} hours. If you did not ask for it, do nothing."
                ).format(name=user.username, link=_link(request, user), hours=HOURS)
                threading.Thread(target=deliver, args=[user.email, _("A new password"), body]).start()
    return render_page(request, "accounts/forgotten.html", _("Forgotten password"), form=form, asked=asked)


def link_for_user(request: HttpRequest, pk: int) -> HttpResponse:
    """For an administrator to pass on, where there is no mail server."""
    if not request.user.is_superuser:
        raise PermissionDenied
    user = get_object_or_404(User, pk=pk)
    title = _("A password link for {name}").format(name=user.username)
    return render_page(request, "accounts/password_link.html", title, link=_link(request, user), hours=HOURS)


class NewPassword(PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    success_url = reverse_lazy("admin:login")

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        limit(request, "password links", VISITS_AN_HOUR)
        self.extra_context = admin.site.each_context(request)
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username)
        messages.success(self.request, _("Your password is changed. Log in with it."))
        return super().form_valid(form)
