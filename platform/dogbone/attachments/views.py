from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from unfold.widgets import UnfoldAdminFileFieldWidget

from dogbone.attachments import services
from dogbone.attachments.models import Attachment
from dogbone.errors import InputError
from dogbone.projects.access import fetch
from dogbone.projects.models import Project, Role
from dogbone.records.models import Series
from dogbone.ui.pages import download, render_page


class AttachForm(forms.Form):
    file = forms.FileField(
        widget=UnfoldAdminFileFieldWidget,
        label=gettext_lazy("File"),
        help_text=gettext_lazy(
            "A photo, a raw record or a certificate, of up to 50 MB and 64 million pixels."
        ),
    )
    caption = forms.CharField(label=gettext_lazy("Caption"), max_length=500, required=False)
    specimen = forms.CharField(
        label=gettext_lazy("Specimen id"),
        required=False,
        help_text=gettext_lazy("Leave this and the next empty for a file on the whole series."),
    )
    test = forms.IntegerField(
        label=gettext_lazy("Or test number"), required=False, min_value=0, max_value=2**31
    )


def attach_page(request: HttpRequest, pk: int) -> HttpResponse:
    series = fetch(request, Series, pk, Role.TECHNICIAN)
    form = AttachForm(
        request.POST if request.method == "POST" else None, request.FILES or None, initial=request.GET.dict()
    )
    if form.is_valid():
        values = form.cleaned_data
        try:
            subject = services.find_subject(series, values["specimen"], values["test"])
            services.attach(
                subject, values["file"].name, values["file"].read(), request.user, values["caption"]
            )
        except InputError as error:
            form.add_error(None, str(error))
        else:
            return redirect(f"{series.get_absolute_url()}#attachments")
    trail = [series.project, series]
    return render_page(request, "ui/form_page.html", _("Attach a file"), trail, form=form, submit=_("Attach"))


def project_attachments(request: HttpRequest, pk: int) -> HttpResponse:
    project = fetch(request, Project, pk)
    pager = Paginator(Attachment.objects.of(project).listed(), 60).get_page(request.GET.get("page"))
    return render_page(request, "attachments/all.html", _("Attachments"), [project], pager=pager)


def visible(request: HttpRequest, pk: int) -> Any:
    return get_object_or_404(Attachment.objects.for_user(request.user).listed(), pk=pk)


def attachment_file(request: HttpRequest, pk: int) -> HttpResponse:
    """Always a download of no known type, so that it never runs as a page or script of this site."""
    attachment = visible(request, pk)
    response = download(bytes(attachment.content), attachment.name)
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


def attachment_picture(request: HttpRequest, pk: int) -> HttpResponse:
    if not (attachment := visible(request, pk)).is_photo:
        raise Http404
    return HttpResponse(bytes(attachment.picture), content_type="image/jpeg")


def removable(request: HttpRequest, pk: int) -> Any:
    if not services.may_remove(attachment := visible(request, pk), request.user):
        raise PermissionDenied
    return attachment


def remove_attachment(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = removable(request, pk)
    if request.method == "POST":
        attachment.delete()
        return redirect(attachment.series or attachment.project)
    return render_page(
        request,
        "ui/form_page.html",
        _("Remove {name}?").format(name=attachment.name),
        [attachment.project],
        intro=_("It cannot be brought back, except from a backup. Approved reports keep their photos."),
        submit=_("Remove"),
    )
