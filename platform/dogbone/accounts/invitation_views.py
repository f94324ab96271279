from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dogbone.accounts import invitations
from dogbone.accounts.links import absolute, can_mail_links, limit, log_in
from dogbone.accounts.models import Invitation
from dogbone.mail import Delivery, deliver
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.ui.pages import render_page

INVITATIONS_AN_HOUR = 30
VISITS_AN_HOUR = 120


class InvitationForm(forms.ModelForm[Invitation]):
    class Meta:
        model = Invitation
        fields = ["email", "role"]
        help_texts = {"email": gettext_lazy("Leave it empty to get a link that you pass on yourself.")}


class AccountForm(UserCreationForm[User]):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "username"]


def invite(request: HttpRequest, pk: int) -> HttpResponse:
    project = fetch(request, Project, pk, Role.MANAGER)
    if (withdrawn := request.POST.get("withdraw", "")[:18]).isdecimal():
        project.invitations.filter(pk=withdrawn).delete()
        return redirect("invite", pk)
    form, link = InvitationForm(request.POST or None), ""
    if not can_mail_links():
        del form.fields["email"]
    if form.is_valid():
        limit(request, "invitations", INVITATIONS_AN_HOUR)
        email = form.cleaned_data.get("email", "")
        invitation, secret = invitations.invite(project, form.cleaned_data["role"], request.user, email)
        address = absolute(request, reverse("join", args=[secret]))
        if not email:
            link = address
        elif _mail(invitation, address):
            messages.success(request, _("The invitation was sent to {email}.").format(email=email))
            return redirect("invite", pk)
        else:
            invitation.delete()
            form.add_error("email", _("The mail server did not take it. Leave this empty to get a link."))
    waiting = project.invitations.filter(expires_at__gt=timezone.now()).select_related("invited_by")
    context = {"form": form, "link": link, "waiting": waiting.order_by("pk"), "days": invitations.LIFE.days}
    return render_page(request, "accounts/invite.html", _("Invite a colleague"), [project], **context)


def _mail(invitation: Invitation, link: str) -> bool:
    sender = invitation.invited_by.get_full_name() or invitation.invited_by.username
    subject = _("{name} invites you to {project}").format(name=sender, project=invitation.project)
    body = _("{subject}.\n\n{link}\n\nThe link works once, within {days} days.")
    body = body.format(subject=subject, link=link, days=invitations.LIFE.days)
    return deliver(invitation.email, subject, body) is Delivery.SENT


def join(request: HttpRequest, secret: str) -> HttpResponse:
    """Only a POST uses the link up, as mail scanners open every link."""
    limit(request, "joining", VISITS_AN_HOUR)
    invitation = invitations.find(secret)
    user: Any = request.user
    known = bool(invitation.email) and User.objects.filter(email__iexact=invitation.email).exists()
    form = None if user.is_authenticated or known else AccountForm(request.POST or None)
    if request.method == "POST" and (user.is_authenticated or (form and form.is_valid())):
        with transaction.atomic():
            if form:
                form.instance.email = invitation.email
                user = form.save()
            invitations.accept(invitation, user)
        if form:
            log_in(request, user)
        return redirect(invitation.project)
    title = _("Join {project}").format(project=invitation.project)
    return render_page(request, "accounts/join.html", title, invitation=invitation, form=form)
