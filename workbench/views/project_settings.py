"""A project's name, institution, introduction, logo and contact, in one form."""

from pathlib import Path
from tempfile import NamedTemporaryFile

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from catalog.errors import Refused
from catalog.files import images
from catalog.models import ProjectPresentation, Record
from catalog.pages.plain_text import WrittenText
from importers.batches.renaming import rename
from importers.models import Role
from importers.projects.state import working_on
from importers.readers import clean_value
from workbench.deleting import delete_project, has_published
from workbench.edited_fields import EditedFieldsOnly
from workbench.previews import image_signer
from workbench.project_request import CHANGE, READ, ProjectRequest, project_page

_MAX_LOGO_MEGABYTES = 10


class _Name(forms.CharField):
    def to_python(self, value: object) -> str:
        return clean_value(super().to_python(value) or "")


class _SettingsForm(EditedFieldsOnly, forms.Form):
    name = _Name(label=_("Project name"), max_length=200)
    institution = _Name(label=_("Institution"), max_length=200)
    introduction = WrittenText(label=_("Introduction"), max_length=5000, rows=8)
    contact = WrittenText(
        label=_("Contact details"),
        help_text=_("Whom readers can ask: an office, a telephone number or an email address."),
        max_length=500,
        rows=3,
    )
    logo = forms.FileField(
        label=_("Logo"),
        help_text=_("A PNG or JPEG picture. Transparent parts become white."),
        required=False,
        widget=forms.FileInput({"accept": ",".join(f"image/{n}" for n in ("png", "jpeg", "webp"))}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def settings(staff: ProjectRequest) -> HttpResponse:
    request, project = staff.request, staff.project
    shown = ProjectPresentation.of(project)
    initial = {"name": project.name, "institution": project.institution}
    initial |= {"introduction": shown.introduction, "contact": shown.contact}
    data, files = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = _SettingsForm(data, files, initial=initial)
    if not staff.is_redraw and form.is_valid() and _save(staff, form):
        messages.success(request, _("The settings are saved."))
        return redirect(staff.url("settings"))
    return staff.render(
        "settings",
        form=form,
        logo=shown.logo and staff.url("image", image_signer(staff).sign(shown.logo)),
        is_public=Record.objects.public().filter(project=project).exists(),
        may_delete=not has_published(project),
    )


@project_page(CHANGE, Role.LIBRARIAN)
def delete(staff: ProjectRequest) -> HttpResponse:
    try:
        delete_project(staff.project)
    except Refused as refusal:
        messages.error(staff.request, str(refusal))
        return redirect(staff.url("settings"))
    messages.success(staff.request, _("“%(name)s” is deleted.") % {"name": staff.project.name})
    return redirect("staff:projects")


def _save(staff: ProjectRequest, form: _SettingsForm) -> bool:
    """Or else the form has the cause."""
    typed = form.cleaned_data
    values: dict[str, str] = {
        key: typed[key] for key in ("introduction", "contact") if key in form.changed_data
    }
    names: dict[str, str] = {
        key: typed[key] for key in ("name", "institution") if key in form.changed_data
    }
    # `prune` takes this lock too, so it cannot delete a logo that is about to be named.
    with working_on(staff.project):
        try:
            if typed["logo"] or typed["remove_logo"]:
                values["logo"] = _kept(typed["logo"]) if typed["logo"] else ""
        except Refused as refusal:
            form.add_error("logo", f"{typed['logo'].name}：{refusal}")
            return False
        try:
            rename(staff.project, names, author=staff.author)
        except Refused as refusal:
            form.add_error(None, str(refusal))
            return False
        ProjectPresentation.objects.update_or_create(project=staff.project, defaults=values)
    return True


def _kept(logo: "UploadedFile[bytes]") -> str:
    if (logo.size or 0) > _MAX_LOGO_MEGABYTES * 2**20:
        raise Refused(_("A logo can be up to %(limit)d MB.") % {"limit": _MAX_LOGO_MEGABYTES})
    with NamedTemporaryFile() as file:
        file.writelines(logo.chunks())
        file.flush()
        return images.keep(Path(file.name))
