"""A project's settings: its name, institution, introduction, logo and contact, and deleting it."""

import shutil
from pathlib import Path
from tempfile import NamedTemporaryFile

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from catalog.errors import Refused
from catalog.files import images
from catalog.models import Project, ProjectPresentation, Record
from catalog.pages.plain_text import WrittenText
from importers.batches.renaming import rename
from importers.batches.staging import entries
from importers.models import (
    Batch,
    HarvestSchedule,
    Holding,
    MappingRevision,
    Membership,
    ProjectState,
    Role,
    Upload,
)
from importers.projects.state import working_on
from importers.rows.values import clean_value
from workbench import jobs
from workbench.access import CHANGE, READ, ProjectRequest, project_page
from workbench.forms import EditedFieldsOnly
from workbench.previews import image_url

_MAX_LOGO_MEGABYTES = 10
# In the order of deletion: each model's foreign keys point only at those after it.
_OWNED_MODELS = (HarvestSchedule, Batch, Upload, ProjectState, MappingRevision, Membership, Record)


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
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)


@project_page(READ + CHANGE, Role.LIBRARIAN)
def settings(staff: ProjectRequest) -> HttpResponse:
    project = staff.project
    shown = ProjectPresentation.of(project)
    initial = {"name": project.name, "institution": project.institution}
    initial |= {"introduction": shown.introduction, "contact": shown.contact}
    form = _SettingsForm(staff.posted, staff.request.FILES or None, initial=initial)
    if not staff.is_redraw and form.is_valid() and _save(staff, form):
        return staff.redirect("settings", success=_("The settings are saved."))
    return staff.render(
        "settings",
        form=form,
        logo=shown.logo and image_url(staff, shown.logo),
        is_public=Record.objects.public().filter(project=project).exists(),
        may_delete=not _has_published(project),
    )


def _save(staff: ProjectRequest, form: _SettingsForm) -> bool:
    """Saves the edited settings. On a refusal it adds the error to the form, and returns False."""
    typed, edited = form.cleaned_data, form.changed_data
    values = {key: typed[key] for key in edited if key in ("introduction", "contact")}
    names = {key: typed[key] for key in edited if key in ("name", "institution")}
    # `prune` takes this lock too, so it cannot delete the new logo before it is saved.
    with working_on(staff.project):
        try:
            if typed["logo"] or typed["remove_logo"]:
                values["logo"] = _store_logo(typed["logo"]) if typed["logo"] else ""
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


def _store_logo(logo: "UploadedFile[bytes]") -> str:
    if (logo.size or 0) > _MAX_LOGO_MEGABYTES * 2**20:
        raise Refused(_("A logo can be up to %(limit)d MB.") % {"limit": _MAX_LOGO_MEGABYTES})
    with NamedTemporaryFile() as file:
        file.writelines(logo.chunks())
        file.flush()
        return images.keep(Path(file.name))


def _has_published(project: Project) -> bool:
    return Record.objects.ever_published().filter(project=project).exists()


@project_page(CHANGE, Role.LIBRARIAN, on_refusal="settings")
def delete(staff: ProjectRequest) -> HttpResponse:
    """Deletes a never-published project and all that it owns, but for its members' accounts."""
    project = staff.project
    with working_on(project):
        if _has_published(project):
            raise Refused(_("This project has published records, so it cannot be deleted."))
        work = jobs.recent(project.pk)
        if not all(job.has_ended for job in work):
            raise Refused(_("Work is under way in this project. Try again once it has ended."))
        folders = [upload.path for upload in Upload.objects.filter(project=project)]
        with transaction.atomic():
            Holding.objects.filter(record__project=project).delete()
            for batch in Batch.objects.filter(project=project):
                entries.clear(batch)
            for model in _OWNED_MODELS:
                model.objects.filter(project=project).delete()
            project.delete()
    for folder in [*folders, *(job.folder for job in work)]:
        shutil.rmtree(folder, ignore_errors=True)
    messages.success(staff.request, _("“%(name)s” is deleted.") % {"name": project.name})
    return redirect("staff:projects")
