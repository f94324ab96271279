from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminFileFieldWidget

from dogbone.analyses.models import Analysis
from dogbone.attachments.models import Attachment
from dogbone.errors import InputError
from dogbone.records.models import Series
from dogbone.reports.models import Laboratory, Part, Report

MOST_PHOTOS = 60
LENGTHS = [("", _("Leave out")), ("short", _("Short")), ("full", _("Full"))]


class LaboratoryForm(forms.ModelForm[Laboratory]):
    new_logo = forms.FileField(
        label=_("Logo"), widget=UnfoldAdminFileFieldWidget, required=False, help_text=_("A PNG or JPEG file.")
    )
    no_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        model = Laboratory
        fields = ["name", "address", "prefix"]
        widgets = {"address": forms.Textarea({"rows": 4})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo:
            del self.fields["no_logo"]

    def clean_new_logo(self) -> bytes | None:
        from dogbone.attachments.pictures import redrawn  # Pillow is slow to import

        if not (file := self.cleaned_data["new_logo"]):
            return None
        try:
            logo = redrawn(file.read(), 600, "PNG")
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        if logo is None:
            raise forms.ValidationError(_("This is not a picture that Dogbone can read. Save it as PNG."))
        return logo

    def save(self, commit: bool = True) -> Laboratory:
        kept = None if self.cleaned_data.get("no_logo") else self.instance.logo
        self.instance.logo = self.cleaned_data["new_logo"] or kept
        return super().save(commit)


class ReportForm(forms.ModelForm[Report]):
    """With a row for each series and analysis. `parts` holds the chosen ones in order, as "series-7-full"."""

    parts = forms.Field(required=False, widget=forms.MultipleHiddenInput)

    class Meta:
        model = Report
        fields = [
            *("reason", "name", "customer", "order", "test_method", "test_dates"),
            *("summary", "conclusion", "comments", "photos"),
        ]
        widgets = {
            **dict.fromkeys(
                ("reason", "customer", "test_method", "summary", "conclusion", "comments"),
                forms.Textarea({"rows": 3}),
            ),
            "photos": forms.CheckboxSelectMultiple,
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        report = self.instance
        projects = report.project_ids() if report.pk else [report.project_id]
        self.offered: dict[str, Any] = {
            f"{model._meta.model_name}-{row.pk}": row
            for model in (Analysis, Series)
            for row in model.objects.filter(project__in=projects)
        }
        self.initial["parts"] = [
            f"{'series' if part.series_id else 'analysis'}-{part.series_id or part.analysis_id}-"
            + ("full" if part.full else "short")
            for part in (report.parts.all() if report.pk else ())
        ]
        photos: Any = self.fields["photos"]
        photos.queryset = Attachment.objects.filter(project__in=projects, is_photo=True).listed()
        photos.label_from_instance = lambda photo: photo.label
        if not photos.queryset.exists():
            del self.fields["photos"]
        if report.pk and report.in_force():
            self.fields["reason"].required = True
        else:
            del self.fields["reason"]

    def _chosen(self) -> dict[str, str]:
        return {
            key: length
            for key, _dash, length in (v.rpartition("-") for v in self["parts"].value() or ())
            if key
        }

    def rows(self) -> list[dict[str, Any]]:
        chosen = {key: length for key, length in self._chosen().items() if key in self.offered}
        return [
            {
                "key": key,
                "row": self.offered[key],
                "type": self.offered[key]._meta.verbose_name,
                "options": [
                    (f"{key}-{v}" if v else "", label, chosen.get(key, "") == v) for v, label in LENGTHS
                ],
            }
            for key in dict.fromkeys([*chosen, *self.offered])
        ]

    def clean_parts(self) -> dict[str, str]:
        if not (chosen := self._chosen()):
            raise forms.ValidationError(_("Choose at least one series or analysis."))
        if not chosen.keys() <= self.offered.keys():
            raise forms.ValidationError(
                _("One of these has been deleted meanwhile. Check the list, and save again.")
            )
        return chosen

    def clean_photos(self) -> Any:
        if len(photos := self.cleaned_data["photos"]) > MOST_PHOTOS:
            raise forms.ValidationError(_("A report may have {most} photos.").format(most=MOST_PHOTOS))
        return photos

    @transaction.atomic
    def save_as(self, user: Any) -> Report:
        report = self.save()
        report.authors.add(user)
        report.parts.all().delete()
        Part.objects.bulk_create(
            Part(
                report=report, position=n, full=length == "full", **{key.partition("-")[0]: self.offered[key]}
            )
            for n, (key, length) in enumerate(self.cleaned_data["parts"].items())
        )
        return report
