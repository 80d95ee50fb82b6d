"""Tantivy, in the data folder. `current.json` names the live index and the last change in it."""

import shutil
import threading
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec
import tantivy

from catalog.search.documents import schema
from catalog.search.engines.base import IndexPosition
from catalog.search.engines.tantivy.queries import SCHEMA, add_tokenizers
from catalog.search.engines.tantivy.snapshot import EmbeddedSnapshot, failing_as
from catalog.search.errors import NoIndex, OtherFormat, Unavailable

_WRITER_BYTES = 96_000_000
# Tantivy queues 10,000 documents, however long. So after this much in long ones, it is waited for.
LONG_DOCUMENT_BYTES, MOST_WAITING_BYTES = 20_000, 60_000_000
_SEGMENT_FILES = (".idx", ".pos", ".term", ".store", ".fast", ".fieldnorm", ".del")


class _Note(msgspec.Struct, frozen=True):
    folder: str
    format: str
    position: IndexPosition
    # Differs after a merge, which tells readers to let go of the merged files.
    stamp: str


_opened: dict[Path, tuple[bytes, EmbeddedSnapshot]] = {}
_opening = threading.Lock()


class Embedded:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._note_path = root / "current.json"

    def snapshot(self, expected: IndexPosition | None = None) -> EmbeddedSnapshot:
        with failing_as(NoIndex), _opening:
            written = self._note_path.read_bytes()
            if self._root not in _opened or _opened[self._root][0] != written:
                note = self._note()
                searcher = _open(self._root / note.folder).searcher()
                _opened.clear()
                _opened[self._root] = written, EmbeddedSnapshot(searcher, note.position)
            return _opened[self._root][1]

    @contextmanager
    def writer(self, *, afresh: bool = False) -> Iterator["EmbeddedWriter"]:
        with failing_as(Unavailable if afresh else NoIndex):
            self._remove_unused()
            live = None if afresh else self._note()
            folder = self._root / (live.folder if live else uuid.uuid4().hex)
            if afresh:
                folder.mkdir(parents=True)
                tantivy.Index(SCHEMA, str(folder))
            writer = EmbeddedWriter(_open(folder), folder, self._note_path, live)
        try:
            yield writer
        finally:
            writer.close()
            self._remove_unused()

    def is_intact(self) -> bool:
        try:
            with failing_as(NoIndex):
                folder = self._root / self._note().folder
                _open(folder).searcher()
                return all(map(_checksum_holds, _committed_files(folder)))
        except NoIndex:
            return False

    def _note(self) -> _Note:
        note = msgspec.json.decode(self._note_path.read_bytes())
        if note["format"] != schema.FORMAT:
            raise OtherFormat
        return msgspec.convert(note, _Note)

    def _remove_unused(self) -> None:
        """Indexes that were swapped out, or whose builder was killed."""
        live = ""
        with suppress(FileNotFoundError, OtherFormat, LookupError, TypeError, msgspec.DecodeError):
            live = self._note().folder
        for folder in self._root.glob("*/"):
            if folder.name != live:
                shutil.rmtree(folder, ignore_errors=True)


class EmbeddedWriter:
    def __init__(
        self, index: tantivy.Index, folder: Path, note_path: Path, live: _Note | None
    ) -> None:
        """`live` is the note that sends readers to this folder, if one does."""
        self._folder, self._note_path, self._live = folder, note_path, live
        self._was_empty = index.searcher().num_docs == 0
        # One thread keeps documents in order of number, and leaves a core to the web server.
        self._writer = index.writer(_WRITER_BYTES, num_threads=1)
        self._position: IndexPosition | None = None
        self._waiting = 0

    def remove(self, numbers: Sequence[int]) -> None:
        if not self._was_empty:
            self.take_back(numbers)

    def take_back(self, numbers: Sequence[int]) -> None:
        with failing_as(Unavailable):
            query = tantivy.Query.term_set_query(SCHEMA, "number", numbers)
            self._writer.delete_documents_by_query(query)

    def add(self, documents: Iterable[bytes]) -> None:
        with failing_as(Unavailable):
            for document in documents:
                self._writer.add_json(document.decode())
                if len(document) > LONG_DOCUMENT_BYTES:
                    self._waiting += len(document)
                    if self._waiting > MOST_WAITING_BYTES:
                        self._wait()

    def commit(self, position: IndexPosition) -> None:
        with failing_as(Unavailable):
            self._writer.commit()
            # A crash just here leaves the note behind the index. Catching up again is harmless.
            self.write_note(position)
        self._position = position

    def close(self) -> None:
        with suppress(Unavailable), failing_as(Unavailable):
            self._writer.wait_merging_threads()
            if self._position:
                self.write_note(self._position)
        del self._writer

    def _wait(self) -> None:
        """The only way to wait for Tantivy is to commit, so readers are first sent to a copy."""
        if self._live:
            copy = self._folder.with_name(uuid.uuid4().hex)
            _copy_index(self._folder, copy)
            self._write(msgspec.structs.replace(self._live, folder=copy.name))
            self._live = None
        self._writer.commit()
        self._waiting = 0

    def write_note(self, position: IndexPosition) -> None:
        self._write(_Note(self._folder.name, schema.FORMAT, position, uuid.uuid4().hex))

    def _write(self, note: _Note) -> None:
        draft = self._note_path.with_suffix(".draft")
        draft.write_bytes(msgspec.json.encode(note))
        draft.replace(self._note_path)


def _open(folder: Path) -> tantivy.Index:
    index = tantivy.Index.open(str(folder))
    add_tokenizers(index)
    index.config_reader(reload_policy="manual")
    return index


def _committed_files(folder: Path) -> list[Path]:
    segments = msgspec.json.decode((folder / "meta.json").read_bytes())["segments"]
    live = {segment["segment_id"].replace("-", "") for segment in segments}
    files = (path for path in folder.iterdir() if path.name.split(".")[0] in live)
    return [path for path in files if path.suffix in _SEGMENT_FILES]


def _copy_index(folder: Path, copy: Path) -> None:
    """Tantivy never changes a file, so a link to it will do where the disk has links."""
    copy.mkdir()
    for path in (folder / "meta.json", folder / ".managed.json", *_committed_files(folder)):
        try:
            (copy / path.name).hardlink_to(path)
        except OSError:
            shutil.copy(path, copy)


def _checksum_holds(path: Path) -> bool:
    """A file ends in a JSON footer with its CRC-32, the footer's length, and a magic number."""
    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(size - 8)
        footer_size = int.from_bytes(file.read(4), "little")
        left = file.seek(size - 8 - footer_size)
        expected = msgspec.json.decode(file.read(footer_size))["crc"]
        file.seek(0)
        checksum = 0
        while block := file.read(min(left, 1 << 20)):
            checksum, left = zlib.crc32(block, checksum), left - len(block)
    return bool(checksum == expected)
