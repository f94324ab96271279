"""Store a small simulated lab in today's formats, for later releases to prove that they still open it.

Usage: python tools/freeze_release.py tests/released/NAME
"""

import gzip
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from PIL import Image

sys.path.append(str(Path(__file__).resolve().parent.parent))
from tests.lab import Lab

PROJECT = "Example lab (simulated)"
USE = """
from dogbone.imports.services import undo
from dogbone.records.services import correct_test, exclude_tests
from dogbone.reports.services import project_report
admin = User.objects.get()
steel = Series.objects.get(name="Steel wire")
Membership.objects.create(project=steel.project, user=User.objects.create_user("viewer"))
correct_test(steel.tests.first(), {"notes": "시편 Prüfung"}, admin, "A simulated correction")
exclude_tests([steel.tests[1]], admin, "A simulated grip failure")
undo(Import.objects.first(), admin)
project = Project.objects.create(name="Reported (simulated)")
report = project_report(project)
report.repeat = "weekly"
report.save()
report.reschedule()
"""
SIGN = """
from dogbone.jobs.waiting import wait_for
from dogbone.reports.approval import approve
from dogbone.reports.services import issue
admin, bars = User.objects.get(username="admin"), Analysis.objects.get(name="Strength of the zirconia")
Laboratory(pk=1, name="A simulated lab").save()
report = Report.objects.create(project=bars.project, name="Zirconia", composed=True, owner=admin)
report.photos.set(Attachment.objects.all())
Part.objects.create(report=report, position=0, analysis=bars, full=False)
for reason in ("", "A simulated correction"):
    Report.objects.filter(pk=report.pk).update(reason=reason)
    wait_for([draft := issue(report)], lambda job: None)
    wait_for([approve(draft, admin)], lambda job: None)
"""
NAMES = """
import json
from tests.public_names import public_names
lines = (f"{json.dumps(name)}: {json.dumps(arguments)}" for name, arguments in public_names().items())
print("{", ",\\n".join(lines), "}", sep="\\n")
"""
SEAL = 'admin = User.objects.get(username="admin"); admin.set_unusable_password(); admin.save()'


def main(target: Path) -> None:
    target.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(Path(folder))
        where = ("--project", PROJECT, "--series", "Steel wire")
        lab.call("demo", "--no-serve")
        for name in ("KEPT", "UNDONE"):
            (lab.home / "rig.csv").write_text(
                f"specimen,stress,cycles,status,lab\n{name},700,350000,failure,B\n"
            )
            lab.call("import", "rig.csv", *where, "--type", "fatigue", "--save-profile", "Rig")
        lab.call("shell", "-c", USE)
        lab.call("report", "--project", "Reported (simulated)", "--out", "report.pdf")
        Image.new("L", (40, 30), "grey").save(lab.home / "simulated.png")
        lab.call("attach", "simulated.png", *where, "--specimen", "KEPT")
        lab.call("shell", "-c", SIGN)
        lab.call("shell", "-c", SEAL)
        (target / "names.json").write_text(lab.call("shell", "-v0", "-c", NAMES).stdout)
        lab.call("export", *where, "--out", target / "steel.csv")
        with closing(sqlite3.connect(lab.home / "dogbone.sqlite3")) as database:
            database.execute("VACUUM")
        (target / "dogbone.sqlite3.gz").write_bytes(
            gzip.compress((lab.home / "dogbone.sqlite3").read_bytes())
        )
        lab.call("backup", target / "backup.zip")  # last, as the database notes the backup's path


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
