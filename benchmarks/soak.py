"""1,000 runs on PostgreSQL and Redis, while workers die, messages get lost or doubled, and servers stop."""

import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
from celery import Celery
from timing import report

from tests.faults.rig import Rig
from tests.servers import eventually

RUNS, BATCH, IMPORTED = 1000, 25, 20_000
FAULTS = ("worker killed", "broker restarted empty", "messages doubled", "large import", "database stopped")


BACKLOG = """
from dogbone.analyses.services import request_run, save_analysis
from pathlib import Path
for n in range(60):
    (folder := Path({folder!r}, str(n))).mkdir(parents=True)
    asked = {{"folder": str(folder), "seconds": 1}}
    request_run(save_analysis(Project.objects.get(), "gate", Series.objects.get(pk=1), asked))
"""


def break_something(rig: Rig, fault: str, runs: list[int]) -> None:
    if fault.startswith("worker killed"):
        with suppress(psutil.Error, IndexError):
            random.choice([child for child in rig.server.children() if "worker" in child.cmdline()]).kill()
    elif fault == "broker restarted empty":
        rig.redis.stop()
        time.sleep(0.5)
        rig.redis.start()
    elif fault == "messages doubled":
        with Celery(broker=rig.redis.url) as app:
            for run in runs:
                app.send_task("dogbone.analyses.tasks.compute_run", [run], queue="quick")
    elif fault == "large import":
        rows = "\n".join(f"{501 + n % 97},{runs[0]}-{n}" for n in range(IMPORTED))
        head = 'Content-Disposition: form-data; name="file"; filename="large.csv"'
        body = f"--cut\r\n{head}\r\n\r\nstrength,specimen\n{rows}\r\n--cut--".encode()
        address = f"/series/{rig.new_series(f'Large {runs[0]}')}/imports"
        status, answer = rig.api(address, body, content_type="multipart/form-data; boundary=cut")
        assert status == 201, answer
    else:
        rig.postgresql.stop()
        time.sleep(0.5)
        rig.postgresql.start()


def main() -> int:
    random.seed(0)
    faults: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder), team=True, DOGBONE_REQUESTS_PER_MINUTE="1e6")
        try:
            tests, accepted, confirmed = rig.new_series("Confirmed"), [], 1
            unfinished = "SELECT count(*) FROM analyses_run WHERE finished_at IS NULL"
            while len(accepted) < RUNS:
                eventually(lambda: rig.query(unfinished)[0][0] <= 10, 300)
                batch = [
                    rig.start_gate(rig.home / f"gate{len(accepted) + n}", 1, seconds=0.15)["id"]
                    for n in range(BATCH)
                ]
                accepted += batch
                confirmed += rig.add_test(tests, len(accepted)) == 201
                fault = FAULTS[faults.total() % len(FAULTS)]
                if faults.total() % 10 == 0:
                    fault += " behind a backlog"
                    # Work for many times the sweep's interval, from a command, which has no quota.
                    rig.call("shell", "-c", BACKLOG.format(folder=str(rig.home / f"backlog{len(accepted)}")))
                break_something(rig, fault, batch)
                faults[fault] += 1
            eventually(lambda: rig.query(unfinished)[0][0] == 0, 300)
            eventually(lambda: not rig.query("SELECT id FROM imports_import WHERE finished_at IS NULL"), 300)
            ended = rig.query("SELECT id, status, attempts, result IS NOT NULL FROM analyses_run")
            imported = rig.query("SELECT count(*) FROM records_strengthtest WHERE specimen_id IS NOT NULL")[
                0
            ][0]
            stored = rig.api(f"/series/{tests}/tests")[1]["count"]
            extra = sum(
                len(Path(gate, "attempts").read_text().split()) > attempts
                for gate, attempts in rig.query("SELECT parameters->>'folder', attempts FROM analyses_run")
            )
        finally:
            rig.close()
    counts = faults + Counter(f"{status} at attempt {tries}" for _pk, status, tries, _result in ended)
    targets = {
        f"all {len(ended):,} accepted runs ended, once each": {row[0] for row in ended} >= set(accepted)
        and len(ended) == len(accepted) + 60 * faults["worker killed behind a backlog"],
        f"all {imported:,} imported tests are stored once": imported == IMPORTED * faults["large import"],
        "each has a result or a failure": all(
            result == (status == "done") for _pk, status, _tries, result in ended
        ),
        "none was computed without a claim": not extra,
        f"all {confirmed} confirmed tests are stored": stored == confirmed,
    }
    return report(
        "Soak", [["", "count"], *([name, str(count)] for name, count in sorted(counts.items()))], targets
    )


if __name__ == "__main__":
    sys.exit(main())
