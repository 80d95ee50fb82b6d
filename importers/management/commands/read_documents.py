from typing import Any

from django.utils.translation import gettext as _

from catalog.models import Project
from importers.batches.kinds.documents import ReadingDocuments, keys_with_unsearched_text
from importers.batches.requests import stage_request
from importers.management.base import StagingCommand
from importers.models import Batch


class Command(StagingCommand):
    help = "Stages the batch that makes the text of PDFs from an earlier release searchable."

    def stage(self, project: Project, options: dict[str, Any]) -> Batch | None:
        if not any(keys_with_unsearched_text(project)):
            return None
        return stage_request(project, ReadingDocuments.name, {}, progress=self.progress)

    def without_batch(self, project: Project) -> str:
        return _("No document of “%(slug)s” is waiting to be read.") % {"slug": project.slug}
