"""What an upload holds: files of records, files that records may name, and the rest."""

from pathlib import Path
from typing import NamedTuple, Self

from importers.batches.staging.context import Staging
from importers.batches.staging.wildcards import natural_order
from importers.models import Upload
from importers.problems import Problem
from importers.readers.files.sorting import is_media, sorted_files


class Delivery(NamedTuple):
    folder: Path
    records: list[Path]
    # Those that records may name: pictures and media.
    attachments: list[Path]
    others: list[Path]

    @classmethod
    def of(cls, upload: Upload) -> Self:
        folder = upload.path
        records, attachments, rest = sorted_files(folder)
        others: list[Path] = []
        for path in rest:
            (attachments if is_media(path) else others).append(path)
        attachments.sort(key=lambda path: (natural_order(str(path)), path))
        return cls(folder, records, attachments, others)

    @property
    def is_only_attachments(self) -> bool:
        return bool(self.attachments) and not self.records

    def name_of(self, path: Path) -> str:
        return "/".join(path.parts[len(self.folder.parts) :])


def note_unused(staging: Staging, delivery: Delivery) -> None:
    """Call it once the batch's rows are mapped."""
    finders = (staging.delivered_images, staging.kept_images)
    takes_media = "media" in staging.mapper.mapping.record.templates()
    for path in delivery.attachments:
        name = delivery.name_of(path)
        if any(path in finder.named for finder in finders):
            continue
        if unusable := staging.kept_images.passed_over.get(path):
            code, cause = unusable
            staging.writer.note_file(name, [Problem(code, detail=f"{name}: {cause}")])
        elif not takes_media and is_media(path):
            staging.writer.note_file(name, [Problem("file-passed-over", detail=name)])
        else:
            staging.writer.note_file(name, [Problem("unused-file", detail=name)])
