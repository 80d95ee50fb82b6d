from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from importers import batches
from importers.management.base import StagingCommand
from importers.mapping import parse_mapping, read_mapping_file
from importers.models import Batch
from importers.projects.bundled import bundled_mapping, bundled_slugs
from importers.projects.state import ensure_project


class Command(StagingCommand):
    help = "Creates a project from a mapping, or stages the change to its records."
    first_argument = {"dest": "mapping", "help": "a TOML file, or the slug of a bundled mapping"}

    def project(self, options: dict[str, Any]) -> Project:
        path = _path_of(options["mapping"])
        self.text = read_mapping_file(path)
        return ensure_project(parse_mapping(self.text, path.name).project)

    def stage(self, project: Project, options: dict[str, Any]) -> Batch | None:
        return batches.change_mapping(self.text, progress=self.progress)


def _path_of(name: str) -> Path:
    if Path(name).exists() and not Path(name).is_dir():
        return Path(name)
    if name in bundled_slugs():
        return bundled_mapping(name)
    message = _("“%(name)s” is neither a file nor one of the bundled mappings: %(slugs)s")
    raise Refused(message % {"name": name, "slugs": ", ".join(bundled_slugs())})
