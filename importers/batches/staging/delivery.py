"""What an upload holds: files of records, files that records may name, and the rest."""

from pathlib import Path
from typing import NamedTuple, Self

from importers.batches.staging.context import Staging
from importers.batches.staging.wildcards import natural_order
from importers.models import Upload
from importers.problems import Problem
from importers.readers import other_files, record_files
from importers.readers.files.file_names import is_litter
from importers.readers.files.sorting import is_media


class Delivery(NamedTuple):
    folder: Path
    records: list[Path]
    # Those that records may name: pictures and media.
    attachments: list[Path]
    others: list[Path]

    @classmethod
    def of(cls, upload: Upload) -> Self:
        folder = upload.path
        records, others = record_files(folder), [p for p in other_files(folder) if not is_media(p)]
        rest = set(folder.rglob("*")).difference(records, others)
        attachments = [
            path
            for path in sorted(rest, key=lambda path: (natural_order(str(path)), path))
            if path.is_file() and not any(map(is_litter, path.relative_to(folder).parts))
        ]
        return cls(folder, records, attachments, others)

    @property
    def is_only_attachments(self) -> bool:
        return bool(self.attachments) and not self.records

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()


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
