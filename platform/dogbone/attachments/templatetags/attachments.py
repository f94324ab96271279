from collections.abc import Iterable
from typing import Any

from django import template

from dogbone.attachments.models import Attachment, Subject
from dogbone.attachments.services import may_remove

register = template.Library()
MOST_SHOWN = 24


@register.inclusion_tag("attachments/panel.html", takes_context=True)
def attachments_of(context: Any, subject: Subject) -> dict[str, Any]:
    found = list(Attachment.objects.of(subject).listed()[: MOST_SHOWN + 1])
    return {**list_attachments(context, found[:MOST_SHOWN]), "more": found[MOST_SHOWN:]}


@register.inclusion_tag("attachments/list.html", takes_context=True)
def list_attachments(context: Any, attachments: Iterable[Attachment]) -> dict[str, Any]:
    return {"attachments": [(each, may_remove(each, context.request.user)) for each in attachments]}
