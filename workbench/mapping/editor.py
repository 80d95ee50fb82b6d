"""What the mapping form starts from, and what saving it will stage."""

import tomllib
from contextlib import suppress
from functools import cached_property
from urllib.parse import urlencode

from django.http import Http404
from django.shortcuts import get_object_or_404

from catalog.errors import Refused
from importers.batches.lifecycle import OPEN
from importers.batches.staging.corrected_rows import Layers, layers_of
from importers.batches.staging.key_states import key_states_of
from importers.corrections.merging import merged
from importers.drafting.profile import Profile, Sample
from importers.drafting.reasons import Reasons
from importers.mapping import Mapper, parse_mapping
from importers.mapping.editing import as_toml, rewritten
from importers.models import Absence, Batch, MappingRevision, SourceRow, Upload
from importers.projects.profiles import profile_of_project, profile_of_upload, starting_revision
from importers.projects.state import revisions_of, state_of
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.nodes import Node
from workbench import jobs
from workbench.access import ProjectRequest, number_in, showing_refusal
from workbench.mapping.drafts import draft_for, draft_query, may_draft, reading_asked_for
from workbench.mapping.forms import ReadingForm, Table, checked_file_table


class MappingEditor:
    """The mapping form as one person has it open.

    The query may name an `upload` or an open `batch` to apply the mapping to, and a `revision` or a
    refused `job` to start from. With `draft`, it starts from a new draft and the query's answers.
    """

    def __init__(self, staff: ProjectRequest) -> None:
        self._staff, self._query = staff, staff.request.GET
        batch, upload = (number_in(self._query.get(name)) for name in ("batch", "upload"))
        self.batch = staff.batch(batch) if batch else None
        self.upload = staff.upload(upload) if upload else None
        if self.batch:
            self.upload = self.batch.upload
            # A batch that is closed, or of another kind, is left alone: saving makes a new one.
            if self.batch.state not in OPEN or not self.batch.takes_mapping_edits:
                self.batch = self.upload = None
        self.revision: MappingRevision | None
        if revision := number_in(self._query.get("revision")):
            self.revision = get_object_or_404(revisions_of(staff.project), pk=revision)
        elif "draft" in self._query and self.may_draft_again:
            self.revision = None
        elif self.batch and self.batch.changes_mapping:
            self.revision = self.batch.revision
        elif sent := self._batch_just_sent():
            self.revision, self.batch = sent.revision, None if self.upload else sent
        else:
            self.revision = starting_revision(staff.project)

    @property
    def target(self) -> dict[str, int]:
        """The arguments that tell the staging job which batch or upload the mapping is for."""
        if self.batch:
            return {"batch": self.batch.pk}
        if not self.upload:
            return {}
        return {"upload": self.upload.pk} | ({"merge": 1} if self.merges else {})

    @property
    def merges(self) -> bool:
        return "merge" in (self._staff.request.POST or self._query)

    @property
    def query_string(self) -> str:
        revision = {"revision": self.revision.pk} if self.revision else {}
        draft = {"draft": 1, **draft_query(self._query)} if self.revision is None else {}
        return urlencode(self.target | revision | draft)

    @property
    def draft_again_query(self) -> str:
        return "again=1" if self.revision else urlencode({"ask": 1, **draft_query(self._query)})

    @property
    def may_draft_again(self) -> bool:
        return self.upload is not None and may_draft(self._staff.project)

    @property
    def basis(self) -> dict[str, int]:
        """Revision ids from when the form was opened: `seen` was live, and `began` was edited."""
        posted = self._staff.request.POST
        if "seen" in posted:
            return {name: number_in(posted.get(name)) or 0 for name in ("seen", "began")}
        if self._job:
            return {name: self._job.arguments.get(name, 0) for name in ("seen", "began")}
        if self.batch and self.batch.changes_mapping:
            return {"seen": self.batch.base_revision_id or 0, "began": self.batch.revision_id}
        return dict.fromkeys(("seen", "began"), state_of(self._staff.project).revision_id or 0)

    @property
    def is_draft(self) -> bool:
        return self.revision is None and "job" not in self._query

    def initial_document(self) -> Table:
        """The refused job's mapping, or else the revision's, or else a fresh draft."""
        reading = reading_asked_for(self._query)
        refused = self._job.arguments.get("text") if self._job else ""
        if text := refused or (self.revision.text if self.revision else ""):
            document = tomllib.loads(text)
            if "revision" in self._query and "job" not in self._query and not self.batch:
                # An earlier mapping may have names that the settings have since changed.
                project = self._staff.project
                document["project"] |= {"name": project.name, "institution": project.institution}
            if reading is not None:
                file = document.get("file", {})
                kept = {key: file[key] for key in file if key not in ReadingForm.base_fields}
                document["file"] = kept | reading
            return document
        project = self._staff.project
        details = {"slug": project.slug, "name": project.name, "institution": project.institution}
        profile = self.profile(reading or {})
        if profile.rows:
            with showing_refusal(self._staff.request):
                return draft_for(project, profile, self._query).document
        return {"format": 1, "project": details, "file": reading or {}}

    def text_of(self, document: Table) -> str:
        """The document as TOML, with the revision's comments or the draft's reasons.

        Refuses an invalid mapping.
        """
        mapping = parse_mapping(text := as_toml(document))
        if not self.revision:
            reasons = self.reasons(self.readable_profile(document))
            return reasons.commented(document) if reasons else text
        is_same = self.revision.mapping == mapping
        return self.revision.text if is_same else rewritten(self.revision.text, document)

    def profile(self, file: Table) -> Profile:
        if not self.upload:
            return self._stored_rows[0]
        mapping = self.revision.mapping if self.revision else None
        return profile_of_upload(self.upload, mapping, checked_file_table(file))

    def readable_profile(self, document: Table) -> Profile:
        """The profile of the files, or an empty one if [file]'s settings cannot read them."""
        try:
            return self.profile(document.get("file", {}))
        except Refused:
            return Profile(0, 0, [], [])

    def reasons(self, profile: Profile) -> Reasons | None:
        """What a draft would say of each field. A live mapping needs none, but for an upload."""
        is_reviewed = self.revision is not None and self.revision.is_live and not self.upload
        with suppress(Refused):
            if profile.rows and not is_reviewed:
                return Reasons(draft_for(self._staff.project, profile, self._query))
        return None

    def as_staged(self, mapper: Mapper, profile: Profile, row: Sample) -> Node:
        """A sample row as staging will take it: corrected, and merged with the stored row."""
        if not self.upload:
            return row.tree
        batch, layers = self.batch, Layers(row.tree)
        mends = batch.request.get("mends", ()) if batch else ()
        by_row = {(each["file"], each["row"]): each["changes"] for each in mends}
        changes = by_row.get((row.file, row.number), {})
        key = mapper.key_of(layers.changed(changes, "").tree, row.format)
        if (state := key_states_of(self._staff.project, [key]).get(key)) and state.row:
            kept, source = layers_of(SourceRow.objects.get(pk=state.row)), row.tree
            merges = batch.kind == Batch.Kind.MERGE if batch else self.merges
            if merges and state.absence != Absence.SOURCE:
                stored = kept.source if kept.source.children else kept.tree
                source = merged(stored, source, _columns(profile, row))
            layers = kept.over(source)
        return layers.changed(changes, "").tree

    @property
    def images_from(self) -> Upload | None:
        return self.upload or self._stored_rows[1]

    @cached_property
    def _stored_rows(self) -> tuple[Profile, Upload | None]:
        return profile_of_project(self._staff.project)

    def _batch_just_sent(self) -> Batch | None:
        """The user's waiting batch from this same form, so that going back shows its edits."""
        if self.batch or "job" in self._query:
            return None
        project = self._staff.project
        own = Batch.objects.filter(project=project, author=self._staff.author, state__in=OPEN)
        own = own.filter(upload=self.upload, base_revision=state_of(project).revision)
        last = own.order_by("id").last()
        return last if last and last.takes_mapping_edits and last.changes_mapping else None

    @cached_property
    def _job(self) -> jobs.Job | None:
        if not (job_id := self._query.get("job", "")):
            return None
        job = jobs.find(self._staff.project.pk, job_id) if job_id.isalnum() else None
        if not job:
            raise Http404
        return job


def _columns(profile: Profile, row: Sample) -> list[str] | None:
    if row.format not in TABLE_FORMATS:
        return None
    if len(profile.readings) > 1:
        # The profile does not say which of the files has which column.
        return [name for name, _value in row.cells]
    inner = {name for _outer, name in profile.cell_fields}
    return [column.name for column in profile.columns if column.name not in inner]
