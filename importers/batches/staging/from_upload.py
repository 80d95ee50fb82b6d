"""Stages the rows of an upload's files."""

from collections.abc import Iterable, Iterator
from contextlib import closing

from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.support import bulk
from catalog.support.workers.sharing import shared_out
from importers.batches.staging.carried_corrections import CarriedCorrections
from importers.batches.staging.context import Staging
from importers.batches.staging.deletions import Deletions
from importers.batches.staging.delivery import Delivery, note_unused
from importers.batches.staging.echoes import Echoes
from importers.batches.staging.incoming_rows import IncomingRow, map_incoming, write_incoming
from importers.batches.staging.judging import Rows, judge, judge_rows
from importers.batches.staging.merged_rows import Merging
from importers.batches.staging.upload_reader import ReadRow, UploadReader
from importers.batches.staging.verdicts import Verdict
from importers.checks.rows import MAX_KEY_LENGTH
from importers.problems import Problem
from importers.readers import Row, other_files
from importers.rows.nodes import decode

# Each commit rewrites pages all over the index of keys, so few large ones are quicker.
_CHUNK_ROWS, _CHUNK_CHARACTERS = 6000, 8_000_000
_JOB_ROWS, _JOB_CHARACTERS = 1000, 500_000
_KEYLESS = ("malformed-row", "missing-key", "long-key", "spoilt-identifier", "not-a-record")


class UploadStaging:
    def __init__(self, staging: Staging, *, is_fetched: bool, merges: bool = False) -> None:
        self._staging, self._batch = staging, staging.batch
        self._writer, self._mapper = staging.writer, staging.mapper
        self._progress = staging.progress
        self._corrections, self._deletions = CarriedCorrections(staging), Deletions(staging)
        self._echoes = Echoes(staging)
        self._merging = Merging(staging, self._corrections) if merges else None
        self._reader = UploadReader(
            staging, self._corrections, self._merging, is_fetched=is_fetched
        )
        self._rows: list[IncomingRow] = []
        self._characters = 0
        self._done = 0

    def run(self) -> None:
        assert self._batch.upload
        delivery = Delivery.of(self._batch.upload)
        passed_over = list(map(delivery.name_of, delivery.others))
        if not delivery.records:
            unread = list(map(delivery.name_of, other_files(delivery.folder)))
            message = _("There is no file of records among: %(files)s")
            raise Refused(message % {"files": ", ".join(unread[:10]) or "—"})
        for name in passed_over:
            self._writer.note_file(name, [Problem("file-passed-over", detail=name)])
        self._stage_rows(delivery)
        if self._batch.complete and not self._done and not self._deletions.keys:
            raise Refused(_("The files hold no records."))
        self._deletions.keys = self._echoes.without_deletions(self._deletions.keys)
        self._deletions.stage()
        self._reader.finish()
        if self._merging:
            self._merging.close()
        note_unused(self._staging, delivery)

    def _stage_rows(self, delivery: Delivery) -> None:
        """Reading runs some way ahead of writing, while rows are judged."""
        with (
            closing(self._reader.rows(delivery)) as rows,
            shared_out(judge_rows, self._jobs(rows)) as judged,
        ):
            for chunk, verdicts in judged:
                verdicts.reverse()
                for row in chunk:
                    if isinstance(row, ReadRow):
                        self._take(row, verdicts.pop())
                    else:
                        self._deletions.take(row)
        self._flush()

    def _jobs(self, rows: Iterable[ReadRow | Row]) -> Iterator[tuple[list[ReadRow | Row], Rows]]:
        for chunk in bulk.chunks_by_weight(rows, _JOB_ROWS, _JOB_CHARACTERS, _characters):
            sent = [
                (row.file.format, row.stored, row.problem)
                for row in chunk
                if isinstance(row, ReadRow)
            ]
            yield chunk, Rows(self._batch.revision.text, sent)

    def _take(self, row: ReadRow, verdict: Verdict | None) -> None:
        file, number, stored, problem, layers = row
        if verdict is None:
            verdict = judge(
                map_incoming(self._staging, decode(stored), file), self._mapper, problem
            )
        key, problems = verdict.key, verdict.problems
        if verdict.excluded_by:
            # Even a doubtful key may have a public record, which must go.
            key = key if len(key) <= MAX_KEY_LENGTH else ""
        elif problems and problems[0].code in _KEYLESS and problems[0].is_error:
            key = ""
            if self._batch.complete and problems[0].code != "not-a-record":
                raise Refused(_cannot_tell_what_is_gone(file.name, number, problems[0]))
        elif self._merging and Problem("hidden-row") in problems:
            # Its values would otherwise go public with the next merge.
            key = ""
        self._deletions.see(key, row)
        self._rows.append(IncomingRow(file, number, stored, key, verdict, layers))
        self._characters += len(stored)
        if len(self._rows) >= _CHUNK_ROWS or self._characters >= _CHUNK_CHARACTERS:
            self._flush()

    def _flush(self) -> None:
        rows = self._echoes.without_rows(self._rows)
        if self._merging:
            self._merging.merge(rows)
        else:
            self._corrections.carry(rows)
        write_incoming(self._staging, self._reader.take_unsaved_files(), rows)
        self._done += len(rows)
        self._rows, self._characters = [], 0
        self._progress(_("Reading rows"), self._done, None)


def _characters(row: ReadRow | Row) -> int:
    return len(row.stored) if isinstance(row, ReadRow) else 0


def _cannot_tell_what_is_gone(name: str, number: int, problem: Problem) -> str:
    message = _(
        "%(file)s, row %(row)d: %(cause)s A complete import is refused while a row cannot be "
        "identified, since its record would be withdrawn by mistake."
    )
    return message % {"file": name, "row": number, "cause": problem.message}
