"""Brings files, folders and zips together in an upload's folder."""

import io
import lzma
import os
import shutil
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path, PurePath
from typing import IO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.readers import limits
from importers.readers.files import file_names, signatures
from importers.readers.refusals import naming

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ENCRYPTED_FLAG = 0x1
_HEAD_BYTES = 1 << 16
_NEW_FILE = os.O_WRONLY | os.O_CREAT | os.O_EXCL
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)


def gather(paths: Sequence[Path], into: Path) -> None:
    """Copies each path under its own name. A zip becomes a folder; a taken name gets a number."""
    upload = _Upload(into)
    for path in paths:
        with naming(_readable(os.fspath(path))):
            if not path.exists():
                raise Refused(_("There is no such file or folder."))
            into.mkdir(parents=True, exist_ok=True)
            name = _readable(Path(os.path.abspath(path)).name) or "_"  # noqa: PTH100
            upload.add(path, into, file_names.shortened(name), path.resolve())


class _Upload:
    """A target is a folder and a name: joining them as a Path costs as much as a small copy."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._unpacked_bytes = 0
        self._unpacked_files = 0
        self._last_numbers: dict[Path, int] = {}

    def add(self, path: Path, into: Path, name: str, within: Path) -> None:
        if path.is_dir():
            self._add_folder(path, self._new_folder(into / name), within)
        elif path.is_file():
            self._copy(os.fspath(path), into, name)
        else:
            raise Refused(_("This is neither a file nor a folder."))

    def _add_folder(self, folder: Path, target: Path, within: Path) -> None:
        limits.check_nesting(len(target.resolve().relative_to(self._folder).parts))
        with os.scandir(folder) as scan:
            entries = sorted(scan, key=attrgetter("name"))
        names = file_names.decoded([os.fsencode(entry.name) for entry in entries])
        for entry, name in zip(entries, names, strict=True):
            if file_names.is_litter(name):
                continue
            if entry.is_file(follow_symlinks=False):
                with naming(name):
                    self._copy(entry.path, target, file_names.shortened(name))
                continue
            path = folder / entry.name
            if path.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(within):
                raise Refused(_("“%(name)s” points outside the upload.") % {"name": name})
            # A linked folder is copied where it really is, and the upload not into itself.
            if path.is_dir() and (path.is_symlink() or path.resolve() == self._folder):
                continue
            with naming(name):
                self.add(path, target, file_names.shortened(name), within)

    def _copy(self, path: str, into: Path, name: str) -> None:
        with io.FileIO(path) as file:
            limits.check_file_size(os.fstat(file.fileno()).st_size)
            self._add_file(file, into, name, 0)

    def _add_file(self, file: IO[bytes], into: Path, name: str, depth: int) -> None:
        head = file.read(_HEAD_BYTES)
        if not signatures.is_zip(head):
            self._write(head, file, into, name)
        elif depth:
            # A zip is read from its end, and seeking inside another zip is slow.
            with tempfile.TemporaryFile(dir=self._folder) as spooled:
                spooled.write(head)
                shutil.copyfileobj(file, spooled)
                self._add_zip(spooled, into / name, depth)
        else:
            self._add_zip(file, into / name, depth)

    def _add_zip(self, file: IO[bytes], target: Path, depth: int) -> None:
        with _damage_refused():
            if archive := _plain_zip(file, target):
                self._unpack(archive, self._new_folder(target.with_suffix("")), depth + 1)
                return
        file.seek(0)
        self._write(b"", file, target.parent, target.name)

    def _unpack(self, archive: zipfile.ZipFile, target: Path, depth: int) -> None:
        members = archive.infolist()
        self._count(members, depth)
        folders: dict[tuple[str, ...], Path] = {(): target}
        for member, name in zip(members, file_names.member_names(members), strict=True):
            parts = file_names.safe_parts(name)
            if name.endswith(("/", "\\")) or any(map(file_names.is_litter, parts)):
                continue
            with naming(name), _damage_refused():
                _check_member(member)
                with archive.open(member) as file:
                    folder = self._folder_for(tuple(parts[:-1]), folders)
                    self._add_file(file, folder, parts[-1], depth)

    def _count(self, members: list[zipfile.ZipInfo], depth: int) -> None:
        """Stated sizes can be trusted: zipfile never gives more than a member states."""
        self._unpacked_bytes += sum(member.file_size for member in members)
        self._unpacked_files += len(members)
        if depth > limits.MAX_ZIP_NESTING:
            raise Refused(
                _("Zips lie inside one another more than %(limit)s deep.")
                % {"limit": limits.MAX_ZIP_NESTING}
            )
        if (
            self._unpacked_bytes > limits.MAX_UNPACKED_BYTES
            or self._unpacked_files > limits.MAX_UNPACKED_FILES
        ):
            raise Refused(
                _("One upload may unpack to at most %(size)s GB and %(files)s files.")
                % {
                    "size": limits.MAX_UNPACKED_BYTES // limits.GB,
                    "files": f"{limits.MAX_UNPACKED_FILES:,}",
                }
            )

    def _folder_for(self, parts: tuple[str, ...], made: dict[tuple[str, ...], Path]) -> Path:
        if parts not in made:
            made[parts] = self._new_folder(self._folder_for(parts[:-1], made) / parts[-1])
        return made[parts]

    def _new_folder(self, target: Path) -> Path:
        folder = self._free(target)
        folder.mkdir()
        return folder

    def _write(self, head: bytes, rest: IO[bytes], into: Path, name: str) -> None:
        """Without a file object, which costs more than a small file's bytes do."""
        try:
            copy = os.open(os.fspath(into) + os.sep + name, _NEW_FILE, 0o666)
        except FileExistsError:
            copy = os.open(self._free(into / name), _NEW_FILE, 0o666)
        try:
            chunk = head or rest.read(_HEAD_BYTES)
            while chunk:
                chunk = chunk[os.write(copy, chunk) :] or rest.read(_HEAD_BYTES)
        finally:
            os.close(copy)

    def _free(self, target: Path) -> Path:
        free = target
        while os.path.lexists(free):
            number = self._last_numbers[target] = self._last_numbers.get(target, 1) + 1
            free = target.with_name(f"{target.stem} ({number}){target.suffix}")
        return free


def _plain_zip(file: IO[bytes], target: PurePath) -> zipfile.ZipFile | None:
    """None for a workbook or a document, whole or damaged: its reader will have its say."""
    try:
        archive = zipfile.ZipFile(file)
        # When a zip is cut short, the index found may be that of a zip stored inside it.
        if min((member.header_offset for member in archive.infolist()), default=0) > 4:
            raise zipfile.BadZipFile
        return archive if signatures.package_format(archive) == "zip" else None
    except _ZIP_DAMAGE:
        if target.suffix.lower() in _WORKBOOK_SUFFIXES:
            return None
        raise


def _check_member(member: zipfile.ZipInfo) -> None:
    limits.check_file_size(member.file_size)
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise Refused(_("The file is protected by a password. Save a copy without one."))
    if stat.S_ISLNK(member.external_attr >> 16):
        raise Refused(_("This is neither a file nor a folder."))


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except _ZIP_DAMAGE as error:
        raise Refused(_("The zip is cut short or damaged.")) from error
    except RuntimeError as error:
        raise Refused(
            _("The zip is packed in a way that cannot be read. Pack it again as an ordinary zip.")
        ) from error


def _readable(name: str) -> str:
    return file_names.decoded([os.fsencode(name)])[0]
