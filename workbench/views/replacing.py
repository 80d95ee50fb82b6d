"""Find and replace across a project."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from workbench.field_choices import field_choices
from workbench.jobs.bulk_work import IN_VAIN
from workbench.project_request import CHANGE, READ, ProjectRequest, project_page

# Both texts have to fit in the address that leads back to the form.
_LONGEST = 300


class _ReplaceForm(forms.Form):
    old = forms.CharField(
        label=_("Text to find"),
        help_text=_("Exactly as it is written. Spaces, width and letter case all count."),
        max_length=_LONGEST,
        strip=False,
    )
    new = forms.CharField(
        label=_("Replace it with"),
        help_text=_("Leave this empty to delete the text."),
        max_length=_LONGEST,
        strip=False,
        required=False,
    )
    field = forms.ChoiceField(label=_("Where to look"), required=False)

    def __init__(self, choices: dict[str, str], **options: Any) -> None:
        super().__init__(**options)
        field = self.fields["field"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [("", _("All published fields")), *choices.items()]

    def clean(self) -> None:
        typed = self.cleaned_data
        if "old" in typed and typed["old"] == typed.get("new"):
            self.add_error("new", _("This is the same as the text to find."))


@project_page(READ + CHANGE)
def replace(staff: ProjectRequest) -> HttpResponse:
    request, choices = staff.request, field_choices(staff.project)
    posted = request.POST if request.method == "POST" else None
    form = _ReplaceForm(choices, data=posted, initial=request.GET.dict())
    if not staff.is_redraw and form.is_valid():
        origin = f"{request.path}?{urlencode(form.cleaned_data)}"
        return staff.start(staff.job("replace", origin, **form.cleaned_data))
    missing = request.GET.get("old") if IN_VAIN in request.GET else None
    return staff.render("replace", form=form, missing=missing, has_fields=bool(choices))
