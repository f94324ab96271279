"""Results stay current, and the team hears of what changes."""

from datetime import UTC, datetime, time, timedelta

import pytest
from django.utils import timezone

from dogbone.analyses import computing
from dogbone.analyses.differences import trend_figures
from dogbone.analyses.models import Analysis, Notification, Run
from dogbone.analyses.requirements import Requirement
from dogbone.analyses.services import request_run, save_analysis, set_rules
from dogbone.analyses.tasks import recheck_run
from dogbone.errors import InputError
from dogbone.jobs.models import Status
from dogbone.jobs.sweep import sweep
from dogbone.projects.models import Membership, Role
from dogbone.records.models import Specimen, StrengthTest
from dogbone.records.services import add_tests, correct_test, exclude_tests
from dogbone.ui.blocks import Headline
from tests.platform.samples import QUICK, analyse, finish, strength_series, work_off


@pytest.fixture
def bars(project):
    return strength_series(project)


@pytest.fixture
def analysis(bars):
    return analyse(bars, "interference", strength={"series": bars.pk, "family": "normal"}, **QUICK).analysis


def add(series, *strengths, **more):
    add_tests(series, [{"strength": float(value), "survived": False, **more} for value in strengths])


def fresh(analysis):
    return Analysis.objects.get(pk=analysis.pk)


def save_directly(series):
    test = series.tests.first()
    test.strength = 1
    test.save()


@pytest.mark.parametrize(
    "change",
    [
        lambda series: add(series, 480),
        lambda series: correct_test(series.tests.first(), {"strength": 480.0}, None, "slip"),
        lambda series: exclude_tests([series.tests.first()], None, "chipped"),
        lambda series: series.tests.update(survived=False, strength=3),
        lambda series: series.tests.first().delete(),
        lambda series: StrengthTest.objects.bulk_create(
            [StrengthTest(series=series, order=99, strength=1, survived=False)]
        ),
        save_directly,
    ],
)
def test_any_change_marks_the_result_at_once_and_causes_one_run(bars, analysis, change):
    assert not fresh(analysis).out_of_date
    change(bars)
    assert fresh(analysis).out_of_date
    work_off()
    assert (fresh(analysis).out_of_date, analysis.runs.count()) == (False, 2)


def test_a_specimens_lot_is_an_input(bars, analysis):
    add(bars, 500, specimen="A")
    work_off()
    specimen = Specimen.objects.get()
    specimen.lot = "7"
    specimen.save()
    assert fresh(analysis).out_of_date


def test_500_rows_cause_one_run_and_unchanged_inputs_none(bars, analysis):
    add(bars, *range(300, 800))
    work_off()
    test = bars.tests.first()
    for changes in ({"strength": 1.0}, {"strength": test.strength}, {"notes": "dull edge"}):
        correct_test(test, changes, None, "trying")
    work_off()
    assert (analysis.runs.count(), fresh(analysis).out_of_date) == (2, False)


def test_a_change_during_a_run_causes_another_after_it(bars, analysis, monkeypatch):
    read = computing._inputs
    monkeypatch.setattr(
        computing, "_inputs", lambda claim: (read(claim), add(bars, 490), monkeypatch.undo())[0]
    )
    assert finish(request_run(analysis)).test_count == 40
    assert fresh(analysis).out_of_date
    work_off()
    assert [run.test_count for run in analysis.runs.all()] == [41, 40, 40]


@pytest.mark.parametrize(
    ("rules", "runs"), [({"rerun": "manual"}, [1, 1, 1]), ({"rerun": "count", "every": 3}, [1, 1, 2])]
)
def test_by_hand_and_by_count(bars, analysis, rules, runs):
    set_rules(analysis, **rules)
    for expected in runs:
        add(bars, 500)
        work_off()
        assert (analysis.runs.count(), fresh(analysis).out_of_date) == (expected, expected == 1)


def test_a_schedule_that_was_missed_for_a_week_runs_once_and_only_on_changed_inputs(bars, analysis):
    set_rules(analysis, rerun="schedule", repeat="daily")
    add(bars, 500)
    work_off()
    assert analysis.runs.count() == 1
    for _ in range(2):
        Analysis.objects.update(due_at=timezone.now() - timedelta(days=7))
        sweep()
        sweep()
        work_off()
        assert analysis.runs.count() == 2
        assert fresh(analysis).due_at > timezone.now()


@pytest.mark.parametrize(
    ("zone", "rules", "after", "due"),
    [
        ("Asia/Seoul", {"repeat": "daily"}, "2026-03-02T12:00", "2026-03-02T21:00"),
        ("Europe/Berlin", {"repeat": "daily"}, "2026-03-28T05:00", "2026-03-29T04:00"),
        (
            "Europe/Berlin",
            {"repeat": "daily", "at_time": time(2, 30)},
            "2026-10-25T00:30",
            "2026-10-26T01:30",
        ),
        ("America/Chicago", {"repeat": "weekly", "weekday": 4}, "2026-12-21T00:00", "2026-12-25T12:00"),
    ],
)
def test_schedules_keep_the_projects_clock(project, zone, rules, after, due):
    project.time_zone = zone
    moments = [datetime.fromisoformat(text).replace(tzinfo=UTC) for text in (after, due)]
    assert Analysis(project=project, **rules).next_due(moments[0]) == moments[1]


def test_dependent_analyses_run_in_order(bars):
    first = save_analysis(
        bars.project, "distribution", bars, {"families": ["normal"], "method": "parametric"}
    )
    second = save_analysis(bars.project, "interference", None, {"strength": {"analysis": first.pk}, **QUICK})
    assert request_run(second).status == Status.WAITING
    work_off()
    add(bars, 420)
    assert fresh(second).out_of_date
    work_off()
    assert [(run.analysis, run.test_count) for run in Run.objects.order_by("finished_at")] == [
        (first, 40),
        (second, 40),
        (first, 41),
        (second, 41),
    ]
    assert not fresh(second).out_of_date


def test_each_change_of_state_is_told_once_to_members_only(
    bars, analysis, member, settings, mailoutbox, client
):
    settings.EMAIL_HOST = "mail.example"
    lead, gone = member(Role.VIEWER), member(Role.TECHNICIAN)
    lead.email = "lead@example.org"
    lead.save()
    analysis.subscribers.add(lead, gone)
    Membership.objects.filter(user=gone).delete()
    Analysis.objects.update(name="Two\nlines")
    set_rules(analysis, requirement="failure_probability <= 0.01")
    assert fresh(analysis).state == "met"
    for values in ([500], [200, 210, 220], [230]):
        add(bars, *values)
        work_off()
        sweep()
    assert [(each.user, each.text[:8]) for each in Notification.objects.all()] == [(lead, "Not met:")]
    assert [(mail.to, "\n" in mail.subject) for mail in mailoutbox] == [(["lead@example.org"], False)]
    client.force_login(lead)
    assert 'data-panel="failing"' in client.get("/admin/").text
    exclude_tests(bars.tests, None, "wrong fixture")
    work_off()
    assert (fresh(analysis).state, Notification.objects.count()) == ("no_data", 2)


def test_a_failed_run_is_told_once_and_not_tried_for_ever(bars, analysis, engineer, monkeypatch):
    analysis.subscribers.add(engineer)
    monkeypatch.setattr(computing, "headlines_of", lambda blocks: 1 / 0)
    add(bars, 500)
    for _ in range(2):
        work_off()
        sweep()
    assert "failed" in Notification.objects.get().text
    assert (analysis.runs.count(), fresh(analysis).out_of_date) == (2, True)


def test_a_series_that_becomes_sufficient_is_told(project, engineer):
    bars = strength_series(project, count=12)
    analysis = analyse(
        bars, "sufficiency", families=["normal"], method="parametric", threshold=0.85, repeats=40
    ).analysis
    analysis.subscribers.add(engineer)
    assert fresh(analysis).needs_tests
    add(bars, *range(440, 560, 4))
    work_off()
    assert Notification.objects.get().text == "There are now enough tests."


@pytest.mark.parametrize(
    ("text", "state"),
    [
        ("limit >= 210", "met"),
        ("limit.lower >= 210", "not_met"),
        ("limit.upper <= 900", "no_data"),
        ("other >= 1", "no_data"),
    ],
)
def test_requirement_states(text, state):
    headlines = {"limit": Headline("Limit", 214.0, interval=(209.9996, None))}
    assert Requirement.parse(text).state(headlines) == state
    assert "209.9996" in Requirement.parse("limit.lower >= 210").describe(headlines)


@pytest.mark.parametrize("text", ["limit > 3", "failure_probability <= 1e999", "nonsense >= 1"])
def test_a_requirement_that_cannot_be_judged_is_refused(analysis, text):
    with pytest.raises(InputError):
        set_rules(analysis, requirement=text)


def test_runs_are_compared_and_recomputed(bars, analysis, engineer, client):
    add(bars, 333, specimen="Late")
    exclude_tests([bars.tests.first()], engineer, "chipped")
    work_off()
    new, old = analysis.runs.all()
    page = client.get(f"/analyses/{analysis.pk}/compare/", {"old": old.pk, "new": new.pk}).text
    for part in ("Late", "added", "Strength 333 MPa; failed", "excluded", "chipped", "Failure probability"):
        assert part in page
    assert "as tests came in" in client.get(analysis.get_absolute_url()).text
    for expected in ("is the same", "differs"):
        client.post(f"/runs/{old.pk}/recompute/")
        recheck_run(old.rechecks.last().pk)
        assert f"the answer {expected}" in client.get(old.get_absolute_url()).text
        Run.objects.filter(pk=old.pk).update(result=old.result | {"failure_probability": 0.5})


def test_rules_are_set_in_a_form(analysis, engineer, client):
    form = {
        "subject": "failure_probability",
        "relation": "<=",
        "limit": "1e-9",
        "rerun": "schedule",
        "every": 5,
        "at_time": "02:00",
        "weekday": 0,
    }
    assert "Choose how often" in client.post(f"/analyses/{analysis.pk}/rules/", form).text
    client.post(f"/analyses/{analysis.pk}/rules/", form | {"repeat": "daily"})
    assert (fresh(analysis).state, fresh(analysis).due_at.hour) == ("not_met", 2)


def test_a_trend_forgets_tests_that_were_taken_away():
    runs = [
        (count, [vars(Headline("Pf", value, key="pf"))])
        for count, value in ((30, 1.0), (40, 2.0), (50, 9.0), (40, 2.0))
    ]
    assert trend_figures(runs)[0].layers[0].y == [1, 2]


def test_one_broken_analysis_does_not_hold_up_the_rest(bars, analysis):
    other = analyse(bars, "interference", **QUICK).analysis
    Analysis.objects.filter(pk=analysis.pk).update(parameters={"unknown": 1})
    add(bars, 500)
    work_off()
    assert (fresh(analysis).out_of_date, fresh(other).out_of_date) == (True, False)


def test_a_tighter_requirement_is_told_and_a_cancelled_run_does_not_hide_it(analysis, engineer, client):
    analysis.subscribers.add(engineer)
    for limit in (0.5, 1e-9):
        set_rules(analysis, requirement=f"failure_probability <= {limit}")
    assert Notification.objects.get().text.startswith("Not met")
    client.post(f"/runs/{request_run(analysis).pk}/cancel/")
    assert "Not met." in client.get(analysis.get_absolute_url()).text


def test_a_result_of_the_first_release_runs_again_and_keeps_its_old_run(bars, analysis):
    Analysis.objects.update(mixed=None)  # as the upgrade leaves it
    Run.objects.update(fingerprint="of 0.1")
    old = analysis.runs.get()
    sweep()
    work_off()
    assert (fresh(analysis).answer_id > old.pk, analysis.runs.last().result) == (True, old.result)
