"""Routes for photos, raw records and certificates."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest
from ninja import File, Form, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate
from pydantic import Field

from dogbone.api.base import Paging, answers
from dogbone.api.schemas import Name
from dogbone.attachments import services, views
from dogbone.attachments.models import Attachment
from dogbone.projects.access import fetch
from dogbone.projects.models import Role
from dogbone.records.models import Series

router = Router(tags=["attachments"])


class AttachmentIn(Schema):
    specimen: Name = Field("", description="The id of one of the series' specimens.")
    test: int | None = Field(None, ge=0, lt=2**31, description="Or the `order` of one of its tests.")
    caption: str = Field("", max_length=500)


class AttachmentOut(Schema):
    id: int
    project_id: int
    series_id: int | None
    specimen: str | None = Field(None, alias="specimen.identifier")
    test_id: int | None
    name: str
    caption: str
    size: int
    sha256: str
    is_photo: bool
    added_at: datetime


@router.get("/series/{int:pk}/attachments", response=answers(list[AttachmentOut]))
@paginate(Paging)
def list_attachments(request: HttpRequest, pk: int) -> Any:
    """With those of its tests and specimens."""
    return Attachment.objects.of(fetch(request, Series, pk)).listed()


@router.post("/series/{int:pk}/attachments", response=answers(AttachmentOut, 201))
def add_attachment(request: HttpRequest, pk: int, file: File[UploadedFile], body: Form[AttachmentIn]) -> Any:
    subject = services.find_subject(fetch(request, Series, pk, Role.TECHNICIAN), body.specimen, body.test)
    return Status(201, services.attach(subject, file.name or "", file.read(), request.user, body.caption))


@router.get("/attachments/{int:pk}", response=answers(None))
def download_attachment(request: HttpRequest, pk: int) -> Any:
    return views.attachment_file(request, pk)


@router.delete("/attachments/{int:pk}", response=answers(None, 204))
def delete_attachment(request: HttpRequest, pk: int) -> Any:
    views.removable(request, pk).delete()
    return Status(204, None)
