"""The form that sets up a harvest."""

import re
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs, urlsplit

import httpx2
from django import forms
from django.http import QueryDict
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from catalog.content import is_web_url
from importers.harvest import guard
from importers.harvest.selection import Selection
from importers.harvest.timetable import Frequency
from importers.models import HarvestSchedule
from importers.readers import clean_value
from workbench.edited_fields import EditedFieldsOnly

# By the names that repositories most often give them.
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
            # A name that cannot be looked up now is judged when the harvest runs.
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

    def save(self) -> HarvestSchedule:
        """Leaves the last result alone, which a run may be writing."""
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
        return schedule
