"""The row that a form is about, and how it maps."""

import sys
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self
from uuid import uuid4

from catalog.models import Project
from importers.batches.kinds.correction import usual_format
from importers.batches.staging.corrected_rows import Layers, layers_of
from importers.batches.staging.image_finder import ImageFinder
from importers.mapping import Mapped, Mapper, Mapping
from importers.models import Batch, MappingRevision, SourceFile, SourceRow, Upload
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.nodes import Node
from importers.rows.patches import Patch
from workbench.editing.boxes import Boxes


@dataclass
class Subject:
    project: Project
    mapping: Mapping
    layers: Layers
    file: SourceFile
    upload: Upload
    has_fixed_key: bool = False
    # Its record's, for the page beside the form.
    number: int = 0
    _finder: ImageFinder = field(init=False)

    def __post_init__(self) -> None:
        self._finder = ImageFinder(self.project)

    @classmethod
    def of_row(
        cls, row: SourceRow, revision: MappingRevision, number: int, *, has_fixed_key: bool
    ) -> Self:
        upload = row.file.batch.upload
        assert upload
        layers = layers_of(row)
        return cls(
            revision.project, revision.mapping, layers, row.file, upload, has_fixed_key, number
        )

    @classmethod
    def blank(cls, revision: MappingRevision) -> Self:
        """For a record to be added."""
        project = revision.project
        file = SourceFile(format=usual_format(Batch(project=project, revision=revision)))
        # An empty upload after all the others, as the record's own will be.
        upload = Upload(pk=sys.maxsize, project=project, folder=uuid4().hex)
        return cls(project, revision.mapping, Layers(Node(), is_added=True), file, upload)

    @cached_property
    def columns(self) -> list[str]:
        """Its file's fields or, if it was added by hand, those of the project's latest file."""
        if self.file.name:
            return list(self.file.fields)
        files = SourceFile.objects.filter(
            batch__project=self.project, batch__state=Batch.State.PUBLISHED
        ).exclude(name="")
        return files.order_by("id").values_list("fields", flat=True).last() or []

    @cached_property
    def boxes(self) -> Boxes:
        columns = self.columns if self.file.format in TABLE_FORMATS else []
        return Boxes(self.layers, self.mapping.mapped_fields, columns)

    @cached_property
    def mapper(self) -> Mapper:
        return Mapper(self.mapping)

    @cached_property
    def as_saved(self) -> Mapped:
        return self._map(self.layers)

    def mapped(self, changes: Patch) -> Mapped:
        return self._map(self.layers.changed(changes, "")) if changes else self.as_saved

    def _map(self, layers: Layers) -> Mapped:
        file = self.file
        return self._finder.map(self.mapper, layers.tree, file.format, self.upload, file.name)
