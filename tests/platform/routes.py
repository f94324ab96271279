"""Every route, with the least role that may use it. A route that is missing here fails a test."""

from dataclasses import dataclass, field

from dogbone.projects.models import Role

VIEWER, TECHNICIAN, ENGINEER, MANAGER = Role
ANYONE, LOGGED_IN, ADMINISTRATOR, NOBODY = -1, 0, 100, 1000


@dataclass
class Route:
    get: int | None  # None where the method is not offered, or is the same as the other
    post: int | None = None
    row: str = ""  # the model of the row that the address names
    extra: dict = field(default_factory=dict)
    body: dict | str | None = None  # here and in `extra`, a model's name stands for its row's id
    write: str = "post"
    before: tuple = ()  # what stands in the address before the row


PAGES = {
    "home": Route(ANYONE),
    "series": Route(VIEWER, row="series"),
    "series_figure": Route(VIEWER, row="series", extra={"number": 0}),
    "series_history": Route(VIEWER, row="series"),
    "mend_series": Route(TECHNICIAN, TECHNICIAN, "series"),
    "edit_column": Route(TECHNICIAN, TECHNICIAN, "series"),
    "remedy": Route(None, ENGINEER, "analysis"),
    "export": Route(VIEWER, row="series", extra={"file_format": "csv"}),
    "grid": Route(TECHNICIAN, TECHNICIAN, "series"),
    "upload": Route(TECHNICIAN, TECHNICIAN),
    "upload_to_series": Route(TECHNICIAN, TECHNICIAN, "series"),
    "import": Route(VIEWER, TECHNICIAN, "import"),
    "import_file": Route(VIEWER, row="import"),
    "discard_import": Route(None, TECHNICIAN, "import"),
    "undo_import": Route(TECHNICIAN, TECHNICIAN, "import"),
    "new_analysis": Route(ENGINEER, ENGINEER, "series", {"kind_name": "rfl"}),
    "project": Route(VIEWER, row="project"),
    "choose_kind": Route(ENGINEER, row="project"),
    "new_project_analysis": Route(ENGINEER, ENGINEER, "project", {"kind_name": "method-study"}),
    "run_table": Route(VIEWER, row="run", extra={"number": 0}),
    "analysis": Route(VIEWER, row="analysis"),
    "edit_analysis": Route(ENGINEER, ENGINEER, "analysis"),
    "start_run": Route(None, ENGINEER, "analysis"),
    "run": Route(VIEWER, row="run"),
    "cancel_run": Route(None, ENGINEER, "run"),
    "run_figure": Route(VIEWER, row="run", extra={"number": 0}),
    "run_tests": Route(VIEWER, row="run"),
    "run_json": Route(VIEWER, row="run"),
    "edit_rules": Route(ENGINEER, ENGINEER, "analysis"),
    "subscribe": Route(None, VIEWER, "analysis"),
    "compare_runs": Route(VIEWER, row="analysis"),
    "trend_figure": Route(VIEWER, row="analysis", extra={"number": 0}),
    "recheck": Route(None, ENGINEER, "run"),
    "notifications": Route(LOGGED_IN, LOGGED_IN),
    "report_on_project": Route(None, ENGINEER, "project"),
    "report": Route(VIEWER, ENGINEER, "report"),
    "edition_file": Route(VIEWER, row="edition", extra={"file_format": "html"}),
    "new_report": Route(ENGINEER, ENGINEER, "project"),
    "edit_report": Route(ENGINEER, ENGINEER, "report"),
    "draft": Route(ENGINEER, ENGINEER, "edition"),
    "laboratory": Route(ADMINISTRATOR, ADMINISTRATOR),
    "lab_test": Route(VIEWER, TECHNICIAN, "fatiguetest", before=("fatigue",)),
    "attach": Route(TECHNICIAN, TECHNICIAN, "series"),
    "project_attachments": Route(VIEWER, row="project"),
    "attachment": Route(VIEWER, row="attachment"),
    "attachment_picture": Route(VIEWER, row="attachment"),
    "remove_attachment": Route(MANAGER, MANAGER, "attachment"),
    "api:list_attachments": Route(VIEWER, row="series"),
    "api:add_attachment": Route(None, TECHNICIAN, "series", body="file"),
    "api:download_attachment": Route(VIEWER, row="attachment"),
    "api:delete_attachment": Route(None, MANAGER, "attachment", write="delete"),
    "manual_home": Route(ANYONE),
    "manual": Route(ANYONE, extra={"path": "index.html"}),
    "health": Route(ANYONE),
    "status": Route(ADMINISTRATOR, ADMINISTRATOR),
    "invite": Route(MANAGER, MANAGER, "project"),
    "join": Route(ANYONE, ANYONE, extra={"secret": "none"}),
    "admin_password_reset": Route(ANYONE, ANYONE),
    "new_password": Route(ANYONE, ANYONE, extra={"uidb64": "MQ", "token": "none"}),
    "password_link": Route(ADMINISTRATOR, row="user"),
    "sign_on": Route(NOBODY),  # until it is switched on
    "signed_on": Route(NOBODY),
    "tokens": Route(LOGGED_IN, LOGGED_IN),
    "api:openapi-view": Route(ANYONE),
    "api:openapi-json": Route(ANYONE),
    "api:api-root": Route(NOBODY),
    "api:list_projects": Route(LOGGED_IN),
    "api:list_series": Route(LOGGED_IN),
    "api:create_series": Route(
        None, TECHNICIAN, body={"project_id": "project", "name": "New", "test_type": "fatigue"}
    ),
    "api:get_series": Route(VIEWER, row="series"),
    "api:correct_bolt": Route(None, TECHNICIAN, "series", body={"bolt": "M10"}, write="patch"),
    "api:list_tests": Route(VIEWER, row="series"),
    "api:add_tests": Route(None, TECHNICIAN, "series", body={"tests": [{"stress": 1}]}),
    "api:correct": Route(
        None,
        TECHNICIAN,
        "series",
        {"test": "fatiguetest"},
        {"changes": {}, "reason": "x", "revision": 1},
        "patch",
    ),
    "api:import_file": Route(None, TECHNICIAN, "series", body="file"),
    "api:list_imports": Route(LOGGED_IN),
    "api:get_import": Route(VIEWER, row="import"),
    "api:undo": Route(None, TECHNICIAN, "import"),
    "api:list_kinds": Route(LOGGED_IN),
    "api:list_analyses": Route(LOGGED_IN),
    "api:create_analysis": Route(None, ENGINEER, body={"project_id": "project", "kind": "rfl"}),
    "api:get_analysis": Route(VIEWER, row="analysis"),
    "api:set_rules": Route(None, ENGINEER, "analysis", body={"rerun": "manual"}, write="patch"),
    "api:list_runs": Route(VIEWER, row="analysis"),
    "api:start_run": Route(None, ENGINEER, "analysis"),
    "api:get_run": Route(VIEWER, row="run"),
    "api:cancel_run": Route(None, ENGINEER, "run"),
    "api:list_reports": Route(LOGGED_IN),
    "api:create_report": Route(None, ENGINEER, body={"project_ids": ["project"]}),
    "api:list_editions": Route(VIEWER, row="report"),
    "api:issue_report": Route(None, ENGINEER, "report"),
    "api:download_edition": Route(VIEWER, row="edition", extra={"file_format": "html"}),
    "admin:index": Route(LOGGED_IN),
    "admin:login": Route(ANYONE),
    "admin:logout": Route(None, ANYONE),
    "admin:password_change": Route(LOGGED_IN, LOGGED_IN),
    "admin:password_change_done": Route(LOGGED_IN),
    "admin:jsi18n": Route(LOGGED_IN),
    "admin:search": Route(LOGGED_IN),
    "admin:autocomplete": Route(LOGGED_IN),
    "admin:app_list": Route(LOGGED_IN, extra={"app_label": "records"}),
    "admin:auth_user_password_change": Route(ADMINISTRATOR, ADMINISTRATOR, "user"),
}

# The admin site's own pages for each model: who may add, change and delete.
MODELS = {
    "auth_user": (ADMINISTRATOR, ADMINISTRATOR, NOBODY),
    "projects_project": (MANAGER, MANAGER, MANAGER),
    "projects_membership": (MANAGER, MANAGER, MANAGER),
    "records_material": (TECHNICIAN, TECHNICIAN, MANAGER),
    "records_specimen": (TECHNICIAN, TECHNICIAN, MANAGER),
    "records_series": (TECHNICIAN, TECHNICIAN, MANAGER),
    "records_fatiguetest": (NOBODY, TECHNICIAN, NOBODY),
    "records_strengthtest": (NOBODY, TECHNICIAN, NOBODY),
    "records_frictiontest": (NOBODY, TECHNICIAN, NOBODY),
    "records_responsetest": (NOBODY, TECHNICIAN, NOBODY),
    "imports_import": (NOBODY, None, NOBODY),
    "imports_profile": (NOBODY, TECHNICIAN, TECHNICIAN),
    "analyses_analysis": (NOBODY, None, ENGINEER),
    "reports_report": (ENGINEER, ENGINEER, MANAGER),
    "analyses_run": (NOBODY, None, NOBODY),
}


def admin_routes(model, add, change, delete):
    row = model.partition("_")[2]
    read = ADMINISTRATOR if model == "auth_user" else VIEWER
    return {
        f"admin:{model}_changelist": Route(read if read == ADMINISTRATOR else LOGGED_IN),
        f"admin:{model}_add": Route(add, add),
        f"admin:{model}_change": Route(read, change, row),
        f"admin:{model}_history": Route(read, row=row),
        f"admin:{model}_delete": Route(delete, delete, row),
    }


ROUTES = PAGES | {
    name: r for model, roles in MODELS.items() for name, r in admin_routes(model, *roles).items()
}
