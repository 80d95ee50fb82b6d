"""The pages that list, set up, run, pause and remove a project's OAI-PMH harvests."""

import re
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs, urlsplit

import httpx2
from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from catalog.content import is_web_url
from importers.batches import summary
from importers.harvest import guard
from importers.harvest.runs import harvests_of
from importers.models import HarvestSchedule, Role
from importers.models.harvests import Frequency, Selection
from importers.projects.state import state_of
from importers.rows.values import clean_value
from workbench import jobs
from workbench.access import CHANGE, READ, ProjectRequest, project_page
from workbench.forms import EditedFieldsOnly

# The formats on offer, by their most usual metadataPrefix.
FORMATS = {
    "oai_dc": _("Dublin Core (every repository offers it)"),
    "qdc": _("Qualified Dublin Core"),
    "marc21": _("MARC 21 (library catalogues)"),
    "mods": _("MODS (library catalogues)"),
    "ead": _("EAD (archival finding aids)"),
    "lido": _("LIDO (museum objects)"),
}
_OTHER = "other"
_SETTINGS = ("url", "set_spec", "prefix", "frequency", "publishes", "complete")


class HarvestForm(EditedFieldsOnly, forms.Form):
    url = forms.CharField(
        label=_("The repository's address"),
        help_text=_("Its OAI-PMH address, such as https://archive.example.org/oai"),
        max_length=2000,
        widget=forms.URLInput,
    )
    set_spec = forms.CharField(
        label=_("Set (optional)"),
        help_text=_("To take only one part of the repository, give that set's code."),
        max_length=500,
        required=False,
    )
    format = forms.ChoiceField(
        label=_("Metadata format"), choices=[*FORMATS.items(), (_OTHER, _("Another format"))]
    )
    other_format = forms.CharField(
        label=_("Code of another format"),
        help_text=_("Only for “Another format”: the repository's code for it, such as marcxml."),
        max_length=100,
        required=False,
    )
    frequency = forms.ChoiceField(label=_("How often"), choices=Frequency.choices)
    publishes = forms.TypedChoiceField(
        label=_("When records are new or changed"),
        choices=[(False, _("Make a preview, and wait for me")), (True, _("Publish them at once"))],
        coerce=lambda text: text == "True",
    )
    complete = forms.BooleanField(
        label=_(
            "The repository's list is the whole collection: withdraw this project's records "
            "that are not in it, uploaded ones too"
        ),
        required=False,
    )

    def __init__(self, data: QueryDict | None, schedule: HarvestSchedule) -> None:
        initial = {name: getattr(schedule, name) for name in _SETTINGS}
        if schedule.prefix in FORMATS:
            initial["format"] = schedule.prefix
        else:
            initial |= {"format": _OTHER, "other_format": schedule.prefix}
        super().__init__(data, initial=initial, label_suffix="")
        self.schedule = schedule

    def clean_url(self) -> str:
        url: str = self.cleaned_data["url"]
        try:
            parsed = httpx2.URL(url)
            urlsplit(url)
            if not (is_web_url(url) and parsed.raw_host) or not 0 <= (parsed.port or 0) < 2**16:
                raise ValueError(url)
            if parsed.userinfo:
                raise forms.ValidationError(
                    _("Leave out the user name and password: everyone in the project sees this.")
                )
            # A host name that does not resolve yet is checked again when the harvest runs.
            with suppress(OSError):
                guard.checked_addresses(parsed.raw_host.decode())
        except guard.Forbidden as refusal:
            raise forms.ValidationError(str(refusal)) from None
        except (httpx2.InvalidURL, ValueError):
            message = _("“%(url)s” is not an http(s) address.")
            raise forms.ValidationError(message % {"url": url}) from None
        return url

    def clean_other_format(self) -> str:
        code: str = self.cleaned_data["other_format"]
        if self.cleaned_data.get("format") == _OTHER and not re.fullmatch(r"[!-~]+", code):
            raise forms.ValidationError(_("Give the format's code, in English letters and digits."))
        return code

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if self.errors:
            return data
        # A sample request that was pasted as the address may name the set.
        pasted = parse_qs(urlsplit(data["url"]).query).get("set", [""])
        data["set_spec"] = clean_value(data["set_spec"] or pasted[0])
        data["prefix"] = data["other_format"] if data["format"] == _OTHER else data["format"]
        wanted = Selection(data["url"], data["set_spec"], data["prefix"])
        own = HarvestSchedule.objects.filter(project=self.schedule.project)
        for other in own.exclude(pk=self.schedule.pk):
            if other.selection == wanted:
                raise forms.ValidationError(_("This project has that harvest already."))
            if other.complete or data["complete"]:
                raise forms.ValidationError(
                    _(
                        "A harvest that withdraws missing records must be the project's only "
                        "one, or it would withdraw the records of the others."
                    )
                )
        return data

    def save(self) -> None:
        """Saves only the settings, since a running harvest may be writing the schedule's result."""
        schedule, changed = self.schedule, [*_SETTINGS, "language"]
        selection, frequency = schedule.selection, schedule.frequency
        for name in _SETTINGS:
            setattr(schedule, name, self.cleaned_data[name])
        schedule.language = get_language() or ""
        if schedule.frequency != frequency:
            schedule.plan_next_run()
            changed.append("next_run")
        if schedule.selection != selection:
            schedule.upload = None
            changed.append("upload")
        schedule.save(update_fields=changed if schedule.pk else None)


@project_page()
def harvests(staff: ProjectRequest) -> HttpResponse:
    listed = [
        (each, FORMATS.get(each.prefix, each.prefix), summary.counts(each.batch))
        for each in harvests_of([staff.project])
    ]
    has_mapping = state_of(staff.project).revision is not None
    return staff.render("harvests", harvests=listed, has_mapping=has_mapping)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def edit(staff: ProjectRequest, number: int | None = None) -> HttpResponse:
    is_new = number is None
    schedule = HarvestSchedule(project=staff.project) if is_new else _schedule(staff, number)
    form = HarvestForm(staff.posted, schedule)
    if staff.is_redraw or not form.is_valid():
        return staff.render("harvest", form=form, is_new=is_new)
    form.save()
    if "run" in staff.request.POST:
        return _start(staff, schedule)
    return staff.redirect("harvests", success=_("The harvest is saved."))


@project_page(CHANGE, Role.LIBRARIAN)
def run(staff: ProjectRequest, number: int) -> HttpResponse:
    return _start(staff, _schedule(staff, number))


@project_page(CHANGE, Role.LIBRARIAN)
def pause(staff: ProjectRequest, number: int) -> HttpResponse:
    schedule, is_paused = _schedule(staff, number), "resume" not in staff.request.POST
    if schedule.is_paused != is_paused:
        schedule.is_paused = is_paused
        schedule.plan_next_run()
        schedule.save(update_fields=["is_paused", "next_run"])
    return staff.redirect("harvests")


@project_page(CHANGE, Role.LIBRARIAN)
def remove(staff: ProjectRequest, number: int) -> HttpResponse:
    _schedule(staff, number).delete()
    message = _("The harvest is removed. Its records and batches stay.")
    return staff.redirect("harvests", success=message)


def _schedule(staff: ProjectRequest, number: int | None) -> HarvestSchedule:
    return get_object_or_404(HarvestSchedule, project=staff.project, pk=number)


def _start(staff: ProjectRequest, schedule: HarvestSchedule) -> HttpResponse:
    """Starts the harvest, or leads to its job if that is already under way."""
    job = staff.job("harvest", staff.url("harvests"), schedule=schedule.pk)
    for other in jobs.recent(staff.project.pk):
        if not other.has_ended and (other.kind, other.arguments) == (job.kind, job.arguments):
            return staff.redirect("job", other.id)
    return staff.start(job)
