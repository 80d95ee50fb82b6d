"""Writes a zip of millions of files without holding its directory in memory."""

import shutil
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Self

import msgspec

_KEPT = ("CRC", "compress_size", "file_size", "header_offset", "flag_bits", "compress_type")


class _Directory:
    """Stands in for ZipFile's list of entries, and keeps them on disk until it is written."""

    def __init__(self, made: datetime) -> None:
        self._made = made
        self.file = TemporaryFile()  # noqa: SIM115
        self._count = 0

    def entry(self, name: str) -> zipfile.ZipInfo:
        entry = zipfile.ZipInfo(name, self._made.timetuple()[:6])
        entry.external_attr = 0o644 << 16
        return entry

    def append(self, entry: zipfile.ZipInfo) -> None:
        facts = [entry.filename, *(getattr(entry, name) for name in _KEPT)]
        self.file.write(msgspec.json.encode(facts) + b"\n")
        self._count += 1

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[zipfile.ZipInfo]:
        self.file.seek(0)
        for name, *facts in map(msgspec.json.decode, self.file):
            entry = self.entry(name)
            for kept, fact in zip(_KEPT, facts, strict=True):
                setattr(entry, kept, fact)
            yield entry


class ZipStream:
    def __init__(self, file: IO[bytes], made: datetime) -> None:
        self._directory = _Directory(made)
        self._archive = zipfile.ZipFile(file, "w")
        self._archive.filelist = self._directory  # type: ignore[assignment]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._directory.file:
            self._archive.close()

    def add(self, name: str, content: bytes) -> None:
        self._archive.writestr(self._directory.entry(name), content, zipfile.ZIP_DEFLATED)
        self._archive.NameToInfo.clear()

    def add_file(self, name: str, path: Path) -> None:
        """Stored as it is, since images do not compress."""
        entry = self._directory.entry(name)
        entry.file_size = path.stat().st_size
        with path.open("rb") as source, self._archive.open(entry, "w") as target:
            shutil.copyfileobj(source, target)
        self._archive.NameToInfo.clear()
