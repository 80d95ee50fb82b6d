"""The job behind a harvest's “run now”."""

from django.urls import reverse

from catalog.support.progress import Progress
from importers.harvest.runs import run_now
from workbench.jobs.store import Job


def harvest(job: Job, progress: Progress, schedule: int) -> None:
    """The list of harvests shows the result, a failure too."""
    if upload := run_now(schedule, job.author, progress).upload:
        job.destination = reverse("staff:fields", args=[upload.project.slug, upload.pk])
