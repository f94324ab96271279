import argparse
import sys

from dogbone.analyses.kind import Inputs, Outcome
from dogbone.analyses.kinds import get_kind
from dogbone.analyses.requirements import Requirement
from dogbone.analyses.services import request_run, save_analysis, set_rules
from dogbone.cli.results import add_result_options, parameters_from, print_outcome, show_progress
from dogbone.errors import InputError, ServiceError
from dogbone.jobs.models import Job, Status
from dogbone.jobs.waiting import wait_for
from dogbone.records.services import find_project, find_series


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_result_options(parser)
    parser.add_argument("--project", required=True, metavar="NAME")
    parser.add_argument("--series", metavar="NAME")
    parser.add_argument("--name", default="", help="of the saved analysis")
    parser.add_argument("--require", metavar="RULE", help='such as "fatigue_limit.lower >= 210"')


def handle(options: argparse.Namespace) -> None:
    project = find_project(options.project)
    series = find_series(project, options.series) if options.series else None
    requirement = options.require and Requirement.parse(options.require)
    analysis = save_analysis(project, options.kind, series, parameters_from(options), options.name[:300])
    run = request_run(analysis)
    wait_for([run], show_job)
    require_done(run)
    more = {}
    if requirement:
        set_rules(analysis, requirement=str(requirement))
        print(f"{analysis.get_state_display()}: {analysis.verdict}", file=sys.stderr)
        more["requirement"] = {"rule": str(requirement), "state": analysis.state, "verdict": analysis.verdict}
    outcome = Outcome(run.result or {}, run.warnings)
    print_outcome(get_kind(options.kind), outcome, Inputs.from_json(run.inputs or {}), options.json, **more)


def show_job(job: Job) -> None:
    show_progress(job.progress, job.step or job.get_status_display())


def require_done(job: Job) -> None:
    show_progress(1, "")
    if job.status == Status.UNSUPPORTED:
        raise InputError(job.error)
    if job.status != Status.DONE:
        raise ServiceError(job.error or job.get_status_display())
