"""Deletes a project that was made by mistake. One that ever had a public record stays for good."""

import shutil

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project, Record
from importers.batches.staging import writer
from importers.models import (
    Batch,
    HarvestSchedule,
    Holding,
    MappingRevision,
    Membership,
    ProjectState,
    Upload,
)
from importers.projects.state import working_on
from workbench import jobs

# Each points only at those after it.
_OWNED = (HarvestSchedule, Batch, Upload, ProjectState, MappingRevision, Membership, Record)


def has_published(project: Project) -> bool:
    return Record.objects.ever_published().filter(project=project).exists()


def delete_project(project: Project) -> None:
    """With its uploads, batches, mappings and roles. The members' accounts stay."""
    with working_on(project):
        if has_published(project):
            raise Refused(_("This project has published records, so it cannot be deleted."))
        work = jobs.recent(project.pk)
        if not all(job.has_ended for job in work):
            raise Refused(_("Work is under way in this project. Try again once it has ended."))
        folders = [upload.path for upload in Upload.objects.filter(project=project)]
        with transaction.atomic():
            Holding.objects.filter(record__project=project).delete()
            for batch in Batch.objects.filter(project=project):
                writer.clear(batch)
            for model in _OWNED:
                model.objects.filter(project=project).delete()
            project.delete()
    for folder in [*folders, *(job.folder for job in work)]:
        shutil.rmtree(folder, ignore_errors=True)
