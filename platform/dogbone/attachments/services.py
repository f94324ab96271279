"""Keep a file with a series, a specimen or a test."""

import hashlib
from typing import Any

from django.utils.translation import gettext as _

from dogbone.attachments.models import Attachment, Subject
from dogbone.errors import InputError
from dogbone.imports.reading import MAX_FILE_BYTES
from dogbone.projects.models import Role
from dogbone.records.models import LabTest, Series
from dogbone.storable import storable

__all__ = ["attach", "find_subject", "may_remove"]


def attach(subject: Subject, name: str, content: bytes, user: Any = None, caption: str = "") -> Attachment:
    """The same file again gives the same attachment."""
    from dogbone.attachments.pictures import redrawn  # Pillow is slow to import

    name = storable(name).replace("\\", "/").rpartition("/")[2][-255:] or _("file")
    if not content:
        raise InputError(_("{name} is empty.").format(name=name))
    if len(content) > MAX_FILE_BYTES:
        message = _("{name} is too large: an attachment may have {most} MB.")
        raise InputError(message.format(name=name, most=MAX_FILE_BYTES >> 20), "too_large")
    if len(caption := storable(caption).strip()) > 500:
        raise InputError(_("A caption may have 500 characters."))
    place: dict[str, Any] = (
        {"project_id": subject.series.project_id, "test_type": subject.test_type, "test_id": subject.pk}
        if isinstance(subject, LabTest)
        else {
            "project_id": subject.project_id,
            "series" if isinstance(subject, Series) else "specimen": subject,
        }
    )
    known = {**place, "name": name, "sha256": hashlib.sha256(content).hexdigest()}
    if same := Attachment.objects.listed().filter(**known).first():
        if caption:
            same.caption = caption
            same.save(update_fields=["caption"])
        return same
    picture = redrawn(content)
    return Attachment.objects.create(
        **known,
        caption=caption,
        size=len(content),
        is_photo=bool(picture),
        added_by=user,
        picture=picture,
        content=content,
    )


def find_subject(series: Series, specimen: str = "", test: int | None = None) -> Subject:
    """The series, or one of its specimens by its id, or one of its tests by its number."""
    if specimen and test is not None:
        raise InputError(_("Name a specimen or a test, not both."))
    if test is not None:
        if len(found := series.tests.filter(order=test)[:2]) != 1:
            message = (
                _("The series has several tests {test}.") if found else _("The series has no test {test}.")
            )
            raise InputError(message.format(test=test))
        return found[0]
    if not (specimen := specimen.strip()):
        return series
    own = series.specimens
    if named := own.filter(identifier=specimen).first():
        return named
    known = ", ".join(own.order_by("pk").values_list("identifier", flat=True)[:20]) or _("none")
    message = _("The series has no specimen {name!r}. It has: {known}.")
    raise InputError(message.format(name=specimen, known=known))


def may_remove(attachment: Attachment, user: Any) -> bool:
    """A raw record is evidence: only whoever added it, or a manager, takes it away."""
    return attachment.allows(user, Role.TECHNICIAN if attachment.added_by_id == user.pk else Role.MANAGER)
