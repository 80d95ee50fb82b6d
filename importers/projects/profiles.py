"""The fields and sample rows that the workbench shows beside a mapping."""

from contextlib import suppress
from dataclasses import replace
from hashlib import blake2b
from pathlib import Path

import msgspec
from django.conf import settings
from django.utils.translation import get_language

from catalog.models import Project
from catalog.support.atomic_files import whole_file
from importers.drafting.columns import Column
from importers.drafting.levels import profile_for_a_draft
from importers.drafting.profile import Profile, Sample, profile_of_rows
from importers.mapping import Mapping
from importers.mapping.schema import FileTable
from importers.models import Batch, Holding, MappingRevision, SourceFile, SourceRow, Upload
from importers.projects.state import revisions_of, state_of, usual_records

_KEPT_ROWS_READ = 500


def starting_revision(project: Project) -> MappingRevision | None:
    """The live mapping or, before anything is published, that of the last batch that waits."""
    if live := state_of(project).revision:
        return live
    waiting = Batch.objects.filter(project=project).exclude(state=Batch.State.DISCARDED)
    return revisions_of(project).filter(pk__in=waiting.values("revision")).first()


def starting_mapping(project: Project) -> Mapping | None:
    revision = starting_revision(project)
    return revision.mapping if revision else None


def profile_of_upload(
    upload: Upload, mapping: Mapping | None, file: FileTable | None = None
) -> Profile:
    """Profiles an upload, read as `file` or else the mapping says. The result is cached."""
    reader = msgspec.structs.replace(mapping, file=file) if mapping and file else mapping
    options = (reader or file or FileTable()).read_options
    options = replace(options, usual_records=usual_records(upload.project))
    layout = [each.__struct_fields__ for each in (Profile, Column, Sample)]
    digest = blake2b(repr((options, get_language(), layout)).encode(), digest_size=8).hexdigest()
    path = Path(settings.DATA_DIR, "cache", f"{upload.folder}-{digest}.msgpack")
    with suppress(FileNotFoundError, msgspec.DecodeError):
        return msgspec.msgpack.decode(path.read_bytes(), type=Profile)
    profile = profile_for_a_draft(upload.path, options)
    path.parent.mkdir(exist_ok=True)
    with whole_file(path) as cached:
        cached.write(msgspec.msgpack.encode(profile))
    return profile


def profile_of_project(project: Project) -> tuple[Profile, Upload | None]:
    """Profiles some kept rows. Also gives their latest upload, which may hold their images."""
    holdings = Holding.objects.filter(record__project=project, entry__absence="")
    ids = list(holdings.values_list("entry__row", flat=True)[:_KEPT_ROWS_READ])
    rows = list(SourceRow.objects.filter(id__in=ids).order_by("id"))
    files = SourceFile.objects.in_bulk({row.file_id for row in rows})
    samples = (
        Sample(files[row.file_id].name, files[row.file_id].format, row.number, row.tree)
        for row in rows
    )
    profile = profile_of_rows(samples, [name for file in files.values() for name in file.fields])
    return profile, files[max(files)].batch.upload if files else None
