"""Try every route as each role, as a member of another project, and as nobody."""

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from dogbone.analyses.models import Run
from dogbone.analyses.services import save_analysis
from dogbone.attachments.services import attach
from dogbone.imports import services
from dogbone.imports.models import Import, Profile
from dogbone.imports.preview import read_import
from dogbone.projects.models import Membership, Project, Role
from dogbone.projects.tokens import create_token
from dogbone.records.models import Material, Series, Specimen
from dogbone.records.services import add_tests
from dogbone.reports.services import issue, project_report
from tests.platform.routes import ADMINISTRATOR, ANYONE, LOGGED_IN, ROUTES
from tests.platform.samples import analyse, fatigue_series, make_series, picture, work_off

SECRET = "Zq~9"  # in every name of the project under test, and nowhere else: not even in a random token
QUERIES = {
    "admin:search": {"s": SECRET[:2], "extended": 1},
    "admin:autocomplete": {"app_label": "records", "model_name": "series", "field_name": "material"},
}


def route_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix
            )
        elif pattern.name:
            yield prefix + pattern.name
        else:  # the admin site's redirects to routes that have names
            assert prefix == "admin:", pattern


def test_the_table_has_every_route():
    assert set(route_names(get_resolver().url_patterns)) == set(ROUTES)


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    """One row of each model, and a client for each kind of user. All is rolled back afterwards."""
    with django_db_blocker.unblock(), transaction.atomic():
        project = Project.objects.create(name=f"{SECRET} project")
        series = fatigue_series(project, f"{SECRET} series")
        source = Import(
            project=project,
            series=series,
            series_name=series.name,
            test_type="fatigue",
            file_name=f"{SECRET}.csv",
        )
        source.content = f"specimen,stress,cycles,status\n{SECRET}-1,700,500000,failure".encode()
        services.store(source, read_import(source))
        for _ in range(2):  # a trend needs runs on different numbers of tests
            add_tests(series, [{"stress": 640.0, "cycles": 1e6, "runout": False}])
            run = analyse(series, "staircase")
        edition = issue(project_report(project))
        work_off()
        rows = [
            edition,
            edition.report,
            project,
            series,
            source,
            run,
            run.analysis,
            series.tests.last(),
            Specimen.objects.get(),
        ]
        rows.append(
            make_series(
                project, "strength", [{"strength": 5.0, "survived": False}], f"{SECRET} 2"
            ).tests.get()
        )
        rows.append(make_series(project, "friction", [{"mu_total": 0.1}], f"{SECRET} 3").tests.get())
        rows.append(make_series(project, "response", [{"response": 1.0}], f"{SECRET} 4").tests.get())
        rows.append(attach(series, f"{SECRET}.png", picture()))
        rows.append(Material.objects.create(project=project, name=f"{SECRET} steel"))
        rows.append(Profile.objects.create(project=project, name=f"{SECRET} rig", test_type="fatigue"))
        rows.append(user := User.objects.create_user(f"{SECRET}-colleague"))
        rows.append(Membership.objects.create(project=project, user=user))
        clients = {"nobody": Client(), "administrator": logged_in(User.objects.create_superuser("root"))}
        other = Project.objects.create(name="Other")
        for name, of, role in [*((role, project, role) for role in Role), ("outsider", other, Role.MANAGER)]:
            user = User.objects.create_user(f"user-{name}")
            Membership.objects.create(project=of, user=user, role=role)
            clients[name] = logged_in(user)
        yield {row._meta.model_name: row for row in rows}, clients
        transaction.set_rollback(True)


def logged_in(user):
    client = Client(headers={"Authorization": f"Bearer {create_token(user, 'test')}"})
    client.force_login(user)
    return client


def refused(response):
    if response.status_code == 302:  # to the log-in, or to the home page with "does not exist"
        return response.url.startswith("/admin/login/") or (
            "messages" in response.cookies and response.url == "/admin/"
        )
    return response.status_code in (401, 403, 404)


def level(who, route):
    if who == "outsider":
        return LOGGED_IN if route.row or route.body else Role.MANAGER
    return {"nobody": ANYONE, "administrator": ADMINISTRATOR}.get(who, who)


@pytest.mark.django_db
@pytest.mark.parametrize("name", ROUTES)
def test_route(world, name):
    rows, clients = world
    route = ROUTES[name]

    def with_ids(value):
        if isinstance(value, dict):
            return {key: with_ids(item) for key, item in value.items()}
        return (
            [*map(with_ids, value)] if isinstance(value, list) else rows[value].pk if value in rows else value
        )

    address = reverse(name, args=with_ids([*route.before, *filter(None, [route.row]), *route.extra.values()]))
    query = {"old": rows["run"].pk, "new": rows["run"].pk} if name == "compare_runs" else QUERIES.get(name)
    for method, least in (("get", route.get), (route.write, route.post)):
        for who, member_client in clients.items() if least is not None else ():
            client = Client(**member_client.defaults)
            client.cookies.load({key: morsel.value for key, morsel in member_client.cookies.items()})
            with transaction.atomic():
                if isinstance(route.body, dict):
                    response = getattr(client, method)(address, with_ids(route.body), "application/json")
                else:
                    data = {"file": SimpleUploadedFile("a.csv", b"x")} if route.body else query
                    response = getattr(client, method)(address, data)
                transaction.set_rollback(True)
            assert response.status_code < 500
            assert refused(response) == (level(who, route) < least), (method, who, response.status_code)
            if who in ("nobody", "outsider"):
                assert SECRET.encode() not in response.getvalue(), (method, who)


@pytest.mark.django_db
def test_an_outsider_finds_and_counts_nothing(world):
    _rows, clients = world
    for name in (name for name in ROUTES if name.endswith("_changelist") and "auth" not in name):
        seen = clients["outsider"].get(reverse(name), {"q": SECRET[:2], "_facets": "True"}).context["cl"]
        assert seen.result_count == 0, name
        assert (seen.full_result_count or 0) == ("projects_" in name), name
        assert clients[Role.VIEWER].get(reverse(name), {"q": SECRET[:2]}).context["cl"].result_count > 0, name
    assert SECRET in clients[Role.VIEWER].get("/admin/autocomplete/", QUERIES["admin:autocomplete"]).text


@pytest.mark.django_db
def test_a_role_in_one_project_gives_nothing_in_another(world):
    rows, _clients = world
    user = User.objects.create_user("both")
    Membership.objects.create(project=rows["project"], user=user, role=Role.VIEWER)
    own = Project.objects.create(name="Own")
    Membership.objects.create(project=own, user=user, role=Role.MANAGER)
    client, project = logged_in(user), rows["project"].pk
    client.post("/admin/records/series/add/", {"project": project, "name": "mine", "test_type": "fatigue"})
    client.post("/admin/projects/membership/add/", {"project": project, "user": "user-outsider", "role": 40})
    client.post(
        "/upload/", {"project": project, "series_name": "mine", "test_type": "strength", "pasted": "5"}
    )
    exclusion = {"action": "exclude_tests", "_selected_action": rows["fatiguetest"].pk, "reason": "mine"}
    assert client.post("/admin/records/fatiguetest/", exclusion).status_code == 403
    assert not Series.objects.filter(name="mine").exists()
    assert (Import.objects.count(), Run.objects.count()) == (1, 2)
    assert not Membership.objects.filter(project=project, user__username="user-outsider").exists()
    with pytest.raises(Exception, match="another project"):
        save_analysis(own, "rfl", rows["series"], {})


def test_a_page_asks_for_the_users_role_once(project, engineer, client, django_assert_max_num_queries):
    with django_assert_max_num_queries(12):
        assert client.get("/admin/").context["may_enter"]
    Membership.objects.update(role=Role.VIEWER)
    assert not client.get("/admin/").context["may_enter"]
