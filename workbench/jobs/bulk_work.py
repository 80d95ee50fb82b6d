"""The jobs behind find and replace, and behind a field's list of values."""

from collections.abc import Callable

from django.urls import reverse

from catalog.models import Project
from catalog.support.progress import Progress
from importers.batches import corrections
from importers.batches.lifecycle import erase
from importers.models import Batch, CorrectedRow
from importers.projects.field_values import FieldValues
from importers.projects.state import working_on
from workbench.jobs.store import Job

# In the query of the page that a job came from: there was nothing to change.
IN_VAIN = "unchanged"


def replace(job: Job, progress: Progress, old: str, new: str, field: str) -> None:
    _stage(
        job,
        lambda project: corrections.replace_text(
            project, old, new, field, author=job.author, progress=progress
        ),
    )


def merge(job: Job, progress: Progress, field: str, values: list[str], new: str) -> None:
    _stage(
        job,
        lambda project: corrections.merge_values(
            project, field, values, new, author=job.author, progress=progress
        ),
    )


def count_values(job: Job, progress: Progress, field: str) -> None:
    values = FieldValues(Project.objects.get(pk=job.project_id), field)
    if not values.are_counted:
        values.count(progress)


def _stage(job: Job, stage: Callable[[Project], Batch]) -> None:
    project = Project.objects.get(pk=job.project_id)
    with working_on(project):
        batch = stage(project)
        if CorrectedRow.objects.filter(batch=batch).exists():
            job.destination = reverse("staff:batch", args=[project.slug, batch.pk])
        else:
            erase(batch)
            job.destination = f"{job.origin}&{IN_VAIN}=1"
