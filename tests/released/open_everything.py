"""Run inside an installation: show every stored run, import and report, as the site would."""

import hashlib

from django.contrib.auth.models import User
from django.test import Client

from dogbone.analyses.kinds import get_kind
from dogbone.analyses.models import Analysis, Run
from dogbone.attachments.models import Attachment
from dogbone.imports.models import Import
from dogbone.records.models import Series
from dogbone.reports.models import Edition

client = Client(SERVER_NAME="localhost")
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
for model in (Series, Import, Analysis, Run):
    assert model.objects.exists()
    for row in model.objects.all():
        assert client.get(row.get_absolute_url()).status_code == 200, row
for analysis in Analysis.objects.all():
    get_kind(analysis.kind).parse(analysis.parameters)
assert Edition.objects.exists()
for edition in Edition.objects.filter(status="done"):
    assert client.get(edition.report.get_absolute_url()).status_code == 200
    assert client.get(f"/editions/{edition.pk}.pdf").content == bytes(edition.pdf)
    if edition.has_editable_copy:
        assert client.get(f"/editions/{edition.pk}.docx").content.startswith(b"PK")
for attachment in Attachment.objects.all():
    assert hashlib.sha256(client.get(attachment.get_absolute_url()).content).hexdigest() == attachment.sha256
print("everything opened")
