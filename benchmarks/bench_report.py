"""A report of 50 fatigue analyses with their intervals, in all three formats, through a worker."""

import sys
import time

import psutil
import pypdf
from bench_scale import inside
from installations import installation
from timing import report


def main() -> int:
    with installation("SQLite") as lab:
        inside(lab, "fill(50, {})")
        start, megabytes = time.perf_counter(), 0.0
        command = lab.start("report", "--project", "Project 1", "--out", "report.pdf")
        while command.poll() is None:
            try:
                megabytes = max(
                    [megabytes, *(child.memory_info().rss / 2**20 for child in command.children())]
                )
            except psutil.NoSuchProcess:
                break
            time.sleep(0.1)
        status = command.wait()
        seconds = time.perf_counter() - start
        pages = len(pypdf.PdfReader(lab.home / "report.pdf").pages)
        names = inside(lab, "list(Analysis.objects.values_list('name', flat=True)[:5])")
        chosen = [word for name in names for word in ("--analysis", name)]
        lab.start("worker")
        drafts = []
        for _ in range(2):  # the first lets the worker start
            start = time.perf_counter()
            status += lab.start(
                "report", "--project", "Project 1", "--out", "d.pdf", "--draft", *chosen
            ).wait()
            drafts.append(time.perf_counter() - start)
    draft = drafts[-1]
    table = [
        ["", "s", "MB", "pages", "ms a page"],
        [
            "50 analyses, with a worker's start",
            f"{seconds:.1f}",
            f"{megabytes:.0f}",
            str(pages),
            f"{1000 * seconds / pages:.0f}",
        ],
        ["A draft of five, with a worker up", f"{draft:.1f}", "", "", ""],
    ]
    targets = {"under 30 s and 1 GB": seconds < 30 and megabytes < 1000, "a draft in under 5 s": draft < 5}
    return report("Report", table, targets | {"both were made": status == 0})


if __name__ == "__main__":
    sys.exit(main())
