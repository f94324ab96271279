from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from itertools import count
from pathlib import PurePath
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminFileFieldWidget

from dogbone.errors import InputError
from dogbone.imports.guessing import read_as_likeliest
from dogbone.imports.matching import CHOICES
from dogbone.imports.models import Import, Profile
from dogbone.imports.preview import ALL_NEW, EVERY_ROW, Preview, preview, read_import
from dogbone.imports.reading import FIELDS, MAX_FILE_BYTES, Question, ReadOptions, bundle
from dogbone.imports.reading.mapping import COUNT
from dogbone.imports.splitting import AUTO, NONE, campaign_of
from dogbone.jobs.models import Status
from dogbone.projects.models import Project, Role
from dogbone.records.conditions import ROLES
from dogbone.records.models import TEST_MODELS, Series
from dogbone.records.series_data import TEST_TYPES
from dogbone.records.types import ALL_FIELDS, TYPES, Outcome

_GUESSED = ("fatigue", "friction", "strength")  # any table of numbers could be a simulation's runs
CHANGES_SHOWN = 200
SERIES_SUGGESTED = 200
MARKS_SHOWN = 100
CORRECTIONS_SHOWN = 50


class SuggestingInput(forms.TextInput):
    """A text box that offers names as one types."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__({"list": "suggestions", "autocomplete": "off"})
        self.names = sorted(set(names))

    def render(self, *args: Any, **kwargs: Any) -> SafeString:
        options = format_html_join("", '<option value="{}">', ((name,) for name in self.names))
        return format_html(
            '{}<datalist id="suggestions">{}</datalist>', super().render(*args, **kwargs), options
        )


class FilesWidget(UnfoldAdminFileFieldWidget):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Gives one name and one content, however many files were chosen."""

    def clean(self, data: Any, initial: Any = None) -> tuple[str, bytes] | None:
        check = super().clean
        files = [check(each, initial) for each in (data if isinstance(data, list) else [data]) if each]
        if any(file.size > MAX_FILE_BYTES for file in files):
            raise forms.ValidationError(
                _("The file is larger than {limit} MB. Split it.").format(limit=MAX_FILE_BYTES >> 20)
            )
        try:
            return bundle((file.name, file.read()) for file in files) if files else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class UploadForm(forms.Form):
    project = forms.ModelChoiceField(Project.objects.none(), label=_("Project"))
    series_name = forms.CharField(
        label=_("Series"),
        max_length=200,
        required=False,
        help_text=_("A new name makes a new series. Leave it empty to name it after the file."),
    )
    test_type = forms.ChoiceField(
        label=_("Test type"),
        required=False,
        choices=[("", _("As the file shows")), *((key, _(name)) for key, name in TEST_TYPES.items())],
    )
    file = FilesField(
        label=_("File"),
        required=False,
        help_text=_("CSV, TSV, TXT, XLSX, XLS or ODS. Choose several, or a ZIP, for specimens' raw curves."),
        # The theme writes the chosen name into the nearest text box, so the field must bring its own.
        widget=FilesWidget,
    )
    pasted = forms.CharField(
        label=_("Or paste cells"),
        help_text=_("Copy them from a spreadsheet, with their header row."),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 5}),
    )
    profile = forms.ModelChoiceField(
        Profile.objects.none(),
        label=_("Profile"),
        required=False,
        help_text=_("A saved way to read the file."),
    )

    def __init__(self, user: Any, series: Series | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user, self.series = user, series
        fields: Any = self.fields
        projects = Project.objects.for_user(user, Role.TECHNICIAN)
        profiles = Profile.objects.filter(project__in=projects)
        if series:
            profiles = profiles.filter(project=series.project, test_type=series.test_type)
            del fields["project"], fields["series_name"], fields["test_type"]
        elif projects.exists():
            fields["project"].queryset = projects
            fields["project"].empty_label = None
            latest = Series.objects.filter(project__in=projects).order_by("-pk")[:SERIES_SUGGESTED]
            fields["series_name"].widget = SuggestingInput(
                name for names in latest.values_list("name", "campaign") for name in names if name
            )
        else:  # the administrator of a new installation
            fields["project"] = forms.CharField(label=_("New project"), max_length=200, required=False)
        fields["profile"].queryset = profiles
        if not profiles.exists():
            del fields["profile"]

    def clean(self) -> None:
        values = self.cleaned_data
        file, pasted = values.get("file"), values.get("pasted", "")
        if "file" not in self.errors and bool(file) == bool(pasted.strip()):
            raise forms.ValidationError(_("Choose a file or paste cells, one of the two."))
        if isinstance(values.get("project"), Project):
            self.series = values["project"].series.filter(name=values.get("series_name")).first()
            if self.series and values.get("test_type") not in ("", self.series.test_type):
                self.add_error(
                    "test_type", _("This series holds {type} tests.").format(type=self.series.test_type)
                )

    def draft(self) -> Import:
        values, series = self.cleaned_data, self.series
        project = series.project if series else values["project"] or str(_("My tests"))
        name, content = values["file"] or (str(_("pasted cells.txt")), values["pasted"].encode())
        profile = values.get("profile")
        test_type = series.test_type if series else values["test_type"] or (profile and profile.test_type)
        source = Import(
            status=Status.DRAFT,
            requested_by=self.user,
            project=Project.objects.get_or_create(name=project)[0] if isinstance(project, str) else project,
            series=series,
            series_name=series.name if series else values["series_name"],
            test_type=test_type or read_as_likeliest(content, name, ReadOptions(), _GUESSED).test_type,
            file_name=name,
            content=content,
            answers=profile.answers if profile else {},
            split_by=[AUTO],
            from_site=True,
        )
        if not source.series_name:
            _name_after_file(source)
        source.save()
        return source


def _name_after_file(source: Import) -> None:
    """A series of that name takes the rows only if it holds some of them: many files are called “data”."""
    stem = " ".join(PurePath(source.file_name).stem.replace("_", " ").split())[:190] or "tests"
    for number in count(1):
        source.series_name = name = f"{stem} ({number})" if number > 1 else stem
        source.series = source.project.series.filter(name=name).first()
        known = source.project.series.filter(Q(name=name) | Q(campaign=name))
        if not known.exists():
            return
        if number <= 5 and not known.exclude(test_type=source.test_type).exists():
            with suppress(InputError):
                if preview(source, read_import(source)).counts()["unchanged"]:
                    return


_DECISIONS = {
    "update": _("Take the file's values"),
    "keep": _("Keep the stored values"),
    "add": _("It is another test: add it"),
}


def column_uses(test_type: str) -> dict[str, Any]:
    """What a file's column can be read as, in words."""
    meta = TEST_MODELS[test_type]._meta
    fields = {
        name: _("outcome")
        if isinstance(ALL_FIELDS.get(name), Outcome)
        else getattr(meta.get_field(name), "verbose_name", name)
        for name in FIELDS[test_type]
    }
    return fields | {
        COUNT: _("number of specimens"),
        "attribute": _("keep as another column"),
        "ignore": _("leave out"),
    }


def _layout_questions() -> list[Question]:
    ways = (("rows", str(_("One test in each row"))), ("columns", str(_("One test in each column"))))
    return [
        Question("header_rows", str(_("Header rows, such as 3, 3-4 or none"))),
        Question("cells", str(_("Range of cells, such as B3:F20 or 3:20"))),
        Question("orientation", str(_("Orientation")), ways),
        Question("skip_rows", str(_("Rows to leave out, such as 5, 7-9"))),
    ]


def _about_cell(cell: str) -> Question:
    return Question(f"cell:{cell}", _("Read cell {cell} as").format(cell=cell))


def _about_row(row: str) -> Question:
    ways = {
        "skip": _("Leave it out"),
        "test": _("A test"),
        "planned": _("Planned"),
        "running": _("Running"),
        "aborted": _("Aborted"),
    }
    return Question(f"row:{row}", _("Row {row}").format(row=row), tuple((k, str(v)) for k, v in ways.items()))


def _about_answer(key: str) -> Question:
    prefix, _colon, subject = key.partition(":")
    if prefix in ("cell", "row"):
        return (_about_cell if prefix == "cell" else _about_row)(subject)
    return Question(key, key.replace("_", " ").capitalize())


class PreviewForm(forms.Form):
    """Every choice about a draft. Fields are named by answer key, so they survive a new reading."""

    profile_name = forms.CharField(
        label=_("Save as a profile"),
        help_text=_("Give a name, such as the machine's, to read its next file the same way."),
        max_length=100,
        required=False,
    )

    def __init__(self, planned: Preview, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.source, self.reading = planned.source, planned.reading
        self.open = [self._ask(question) for question in self.reading.questions]
        self.asked = {asked["key"]: Question(**asked) for asked in self.source.asked}
        self.asked |= {question.key: question for question in self.reading.questions}
        uses = [(column, self._map(column)) for column in self.reading.columns]
        self.layout = [self._ask(question) for question in _layout_questions()]
        self.problems: list[Any] = [(problem, None, None) for problem in self.reading.problems]
        for place, problem in enumerate(self.reading.problems[:CORRECTIONS_SHOWN]):
            if problem.row and not self.reading.from_several_files:
                cell = problem.cell and self._ask(_about_cell(problem.cell))
                self.problems[place] = problem, cell, self._ask(_about_row(str(problem.row)))
        self.settled = [
            self._ask(q) for q in self._settled_questions() if f"answer:{q.key}" not in self.fields
        ]
        self.changes = [
            (record.row, planned.describe(match), self._decide(str(record.row), _("As for all")))
            for record, match in planned.changed()[:CHANGES_SHOWN]
        ]
        self.every_row = self._decide(EVERY_ROW, _("Choose…"))
        columns = planned.division.columns
        self.roles = {name: self._mark(column) for name, column in list(columns.all.items())[:MARKS_SHOWN]}
        self.columns = [(column, field, self.roles.get(column.header)) for column, field in uses]
        offered = [*self.source.split_by, *(column.name for column in columns.grouping())]
        named = [
            (n, _("One series for each {column}").format(column=n)) for n in offered if n not in (AUTO, NONE)
        ]
        self.fields["split_by"] = forms.ChoiceField(
            label=_("Store as"),
            choices=[
                (AUTO, _("One series for each set of conditions")),
                *dict(named).items(),
                (NONE, _("One series")),
            ],
            initial=next(iter(self.source.split_by), NONE),
            required=False,
        )
        if not self.source.series and not campaign_of(self.source):
            self.fields["test_type"] = forms.ChoiceField(
                label=_("Test type"),
                choices=[(key, _(name)) for key, name in TEST_TYPES.items()],
                initial=self.source.test_type,
                required=False,
            )
        self.offers_split = bool(named or planned.division.by)
        self.fields[ALL_NEW] = forms.BooleanField(
            label=_("All rows are new tests"),
            help_text=_("Tick this if the rows only look like stored ones."),
            required=False,
            initial=self.source.decisions.get(ALL_NEW, False),
        )

    def _settled_questions(self) -> list[Question]:
        reading = self.reading
        always = []
        if len(reading.sheets) > 1:
            always.append(Question("sheet", str(_("Sheet")), tuple((name, name) for name in reading.sheets)))
        if TYPES[self.source.test_type].load and not reading.unit:
            always.append(Question("unit", str(_("Unit of the load, if the file gives none"))))
        from_profile = [_about_answer(key) for key in self.source.answers if not key.startswith("was:")]
        return [*self.asked.values(), *always, *from_profile]

    def _add(self, name: str, field: forms.Field) -> forms.BoundField:
        self.fields.setdefault(name, field)
        return self[name]

    def _ask(self, question: Question) -> forms.BoundField:
        initial = self.source.answers.get(question.key, self.reading.sheet if question.key == "sheet" else "")
        options: dict[str, Any] = {"label": question.message, "required": False, "initial": initial}
        if question.suggestion:
            hint = _("Suggested: {answer}, for {effect}.") if question.effect else _("Suggested: {answer}.")
            options["help_text"] = hint.format(answer=question.suggestion, effect=question.effect)
        named = {"aria-label": question.message}
        if question.choices:
            choices = [("", _("Choose…")), *question.choices]
            field: forms.Field = forms.ChoiceField(choices=choices, widget=forms.Select(named), **options)
        else:
            field = forms.CharField(max_length=200, widget=forms.TextInput(named), **options)
        return self._add(f"answer:{question.key}", field)

    def _map(self, column: Any) -> forms.BoundField:
        choices = list(column_uses(self.source.test_type).items())
        widget = forms.Select(attrs={"aria-label": column.header})
        field = forms.ChoiceField(choices=choices, initial=column.field, required=False, widget=widget)
        return self._add(f"answer:{column.key}", field)

    def _mark(self, column: Any) -> forms.BoundField:
        widget = forms.Select(attrs={"aria-label": _("What {column} is").format(column=column.name)})
        choices = [(role, _(words)) for role, words in ROLES.items()]
        field = forms.ChoiceField(choices=choices, initial=column.role, required=False, widget=widget)
        return self._add(f"role:{column.name}", field)

    def _decide(self, key: str, blank: Any) -> forms.BoundField:
        choices = [("", blank), *((choice, _DECISIONS[choice]) for choice in CHOICES)]
        widget = forms.Select(attrs={"aria-label": _("Decision")})
        field = forms.ChoiceField(
            choices=choices, required=False, initial=self.source.decisions.get(key), widget=widget
        )
        return self._add(f"decide:{key}", field)

    def apply(self) -> bool:
        """Put the choices on the draft. True if they alter the preview, which must then be seen again."""
        values, source = self.cleaned_data, self.source
        altered = [name for name in self.changed_data if name.startswith("answer:") and name in self.data]
        answers = source.answers | {name.removeprefix("answer:"): values[name] for name in altered}
        stale = "was:row" if "answer:skip_rows" in altered else "\0"  # they vouched for a profile's rows
        source.answers = {
            key: answer for key, answer in answers.items() if answer and not key.startswith(stale)
        }
        source.asked = [asdict(question) for question in self.asked.values()]
        decided = {
            name.removeprefix("decide:"): v for name, v in values.items() if name.startswith("decide:") and v
        }
        source.decisions = decided | {ALL_NEW: values[ALL_NEW]}
        regrouped = [n for n in self.changed_data if n.startswith(("role:", "split_by")) and values[n]]
        source.marks |= {name.removeprefix("role:"): values[name] for name in regrouped if name != "split_by"}
        source.split_by = [values["split_by"]] if values["split_by"] else source.split_by
        if retyped := values.get("test_type", "") not in ("", source.test_type):
            source.test_type, source.answers, source.asked = values["test_type"], {}, []
        kept = ("answers", "asked", "decisions", "marks", "split_by", "test_type")
        drafts = Import.objects.filter(pk=source.pk, status=Status.DRAFT)
        drafts.update(**{name: getattr(source, name) for name in kept})
        return bool(altered or regrouped or retyped) or ALL_NEW in self.changed_data
