"""Mail, scheduled publishing and scheduled backups."""

import zipfile
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from django.contrib.auth.models import User
from django.utils import timezone

from dogbone.analyses.models import Notification
from dogbone.analyses.notifications import notify
from dogbone.analyses.services import save_analysis
from dogbone.jobs.sweep import sweep
from dogbone.reports.models import Publication, Warehouse
from dogbone.upkeep.models import Backup, BackupSchedule, Hold
from dogbone.upkeep.status import checks
from dogbone.upkeep.tasks import back_up
from tests.servers import free_port


class Mailbox:
    """Answers as the address says, such as data554@ or rcpt450@."""

    def __init__(self):
        self.taken, self.to_senders = [], "250 OK"

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.to_senders

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return f"{address[4:7]} No" if address.startswith("rcpt") else "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if (address := envelope.rcpt_tos[0]).startswith("data"):
            return f"{address[4:7]} No"
        self.taken.append(address.partition("@")[0])
        return "250 OK"


@pytest.fixture
def mailbox(settings):
    server = Controller(Mailbox(), hostname="127.0.0.1", port=free_port())
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = server.hostname, server.port
    yield server.handler
    server.stop()


def alert(series, *names):
    analysis = save_analysis(series.project, "staircase", series, {})
    analysis.subscribers.set(User.objects.create_superuser(name, f"{name}@example.org") for name in names)
    notify(analysis, "Not met")


def unsent():
    return sorted(Notification.objects.filter(to_email=True).values_list("user__username", flat=True))


def test_a_rejected_message_holds_up_no_other_and_only_a_deferred_one_waits(series, mailbox):
    alert(series, "first", "data554", "rcpt550", "data451", "rcpt450", "last")
    sweep()
    assert (sorted(mailbox.taken), unsent()) == (["first", "last"], ["data451", "rcpt450"])


def test_a_server_that_refuses_the_sender_loses_no_message(series, mailbox):
    alert(series, "first", "last")
    mailbox.to_senders = "550 Not this sender"
    sweep()
    assert unsent() == ["first", "last"]
    mailbox.to_senders = "250 OK"
    sweep()
    assert (sorted(mailbox.taken), unsent()) == (["first", "last"], [])


@pytest.mark.parametrize("by", ["page", "command"])
def test_a_hold_lasts_until_an_administrator_resumes(series, mailbox, admin_client, dogbone, by):
    alert(series, "lead")
    Warehouse.objects.create(url="sqlite://", repeat="daily", due_at=timezone.now())
    Hold.objects.create()
    sweep()
    assert (mailbox.taken, Publication.objects.count()) == ([], 0)
    assert all("on hold" in admin_client.get(path).text for path in ("/admin/", "/status/"))
    admin_client.post("/status/") if by == "page" else dogbone("resume")
    sweep()
    assert (mailbox.taken, Publication.objects.count()) == (["lead"], 1)
    assert "on hold" not in admin_client.get("/admin/").text


def next_backup():
    BackupSchedule.objects.update(due_at=timezone.now())
    sweep()
    back_up(Backup.objects.get(status="queued").pk)


def test_scheduled_backups_keep_the_newest_and_show_their_age(series, dogbone, tmp_path):
    assert "none has been taken" in checks()[-1].detail
    for name in ("dogbone-20200101-000000.zip", "dogbone-20210101-000000.zip", "dogbone-mine.zip"):
        (tmp_path / name).touch()
    dogbone("backup", tmp_path, "--repeat", "daily", "--keep", 2)
    old, first, mine = sorted(tmp_path.iterdir())
    assert (old.name, mine.name) == ("dogbone-20210101-000000.zip", "dogbone-mine.zip")
    first.rename(tmp_path / "dogbone-20220101-000000.zip")
    next_backup()
    old, new, mine = sorted(tmp_path.iterdir())
    assert old.name == "dogbone-20220101-000000.zip"
    assert len(zipfile.ZipFile(new).read("records_fatiguetest.jsonl").splitlines()) == 50
    assert (checks()[-1].ok, "0 minutes old" in checks()[-1].detail) == (True, True)
    Backup.objects.update(finished_at=timezone.now() - timedelta(days=3))
    assert (checks()[-1].ok, "3 days old" in checks()[-1].detail) == (False, True)


def test_a_backup_that_fails_is_shown(db, dogbone, tmp_path):
    dogbone("backup", tmp_path / "drive", "--repeat", "daily")
    BackupSchedule.objects.update(folder=str(tmp_path / "unmounted/drive"))
    next_backup()
    assert (checks()[-1].ok, "Cannot keep backups" in checks()[-1].detail) == (False, True)
    assert "--keep" in dogbone("backup", tmp_path, "--keep", 0, status=2).err
