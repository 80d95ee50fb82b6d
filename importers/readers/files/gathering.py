"""Copies files, folders and the contents of zips into an upload's folder, under safe names."""

import lzma
import os
import re
import shutil
import stat
import struct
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
from importers.readers import decoding, limits, signatures
from importers.readers.source import naming, password_protected

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ENCRYPTED_FLAG = 0x1
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)
_UTF8_FLAG = 0x800
_UNICODE_PATH_FIELD = 0x7075
_LONGEST_NAME_BYTES = 240
# Names with fewer different non-ASCII bytes, such as 圖檔 alone, fit any code page. They are read
# as Big5, since no setting or check could put a wrong guess right.
_ENOUGH_TO_GUESS = 7
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", ".git", ".svn"}
_drive = re.compile(r"^[A-Za-z]:(?=[/\\])")
_controls = re.compile("[\x00-\x1f]")


def gather(paths: Sequence[Path], into: Path) -> None:
    """Copies each path under its own name. A zip becomes a folder; a taken name gets a number."""
    upload = _Upload(into)
    for path in paths:
        with naming(_readable(os.fspath(path))):
            if not path.exists():
                raise Refused(_("There is no such file or folder."))
            into.mkdir(parents=True, exist_ok=True)
            name = _readable(Path(os.path.abspath(path)).name) or "_"  # noqa: PTH100
            upload.add(path, into / shortened(name), path.resolve())


class _Upload:
    """An upload's folder while it is being filled, with the totals that its limits apply to."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._unpacked_bytes = 0
        self._unpacked_files = 0
        self._last_numbers: dict[Path, int] = {}

    def add(self, path: Path, target: Path, within: Path) -> None:
        """Copies a file or folder to `target`. Its links must stay inside `within`."""
        if path.is_file():
            with path.open("rb", buffering=0) as file:
                limits.check_file_size(os.fstat(file.fileno()).st_size)
                self._add_file(file, target, 0)
        elif path.is_dir():
            self._add_folder(path, self._new_folder(target), within)
        else:
            raise Refused(_("This is neither a file nor a folder."))

    def _add_folder(self, folder: Path, target: Path, within: Path) -> None:
        limits.check_nesting(len(target.resolve().relative_to(self._folder).parts))
        with os.scandir(folder) as scan:
            entries = sorted(scan, key=attrgetter("name"))
        names = _decoded([os.fsencode(entry.name) for entry in entries])
        for entry, name in zip(entries, names, strict=True):
            if is_litter(name):
                continue
            path = folder / entry.name
            if entry.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(within):
                raise Refused(_("“%(name)s” points outside the upload.") % {"name": name})
            # A linked folder is copied where it really is, and the upload not into itself.
            if entry.is_dir() and (entry.is_symlink() or path.resolve() == self._folder):
                continue
            with naming(name):
                self.add(path, target / shortened(name), within)

    def _add_file(self, file: IO[bytes], target: Path, depth: int) -> None:
        head = file.read(decoding.CHUNK)
        if not signatures.is_zip(head):
            self._write(head, file, target)
        elif depth:
            # A zip is read from its end, and seeking inside another zip is slow.
            with tempfile.TemporaryFile(dir=self._folder) as spooled:
                spooled.write(head)
                shutil.copyfileobj(file, spooled)
                self._add_zip(spooled, target, depth)
        else:
            self._add_zip(file, target, depth)

    def _add_zip(self, file: IO[bytes], target: Path, depth: int) -> None:
        with _damage_refused():
            if archive := _plain_zip(file, target):
                self._unpack(archive, self._new_folder(target.with_suffix("")), depth + 1)
                return
        file.seek(0)
        self._write(b"", file, target)

    def _unpack(self, archive: zipfile.ZipFile, target: Path, depth: int) -> None:
        members = archive.infolist()
        # Stated sizes can be trusted: zipfile never gives more than a member states.
        self._unpacked_bytes += sum(member.file_size for member in members)
        self._unpacked_files += len(members)
        limits.check_unpacking(depth, self._unpacked_bytes, self._unpacked_files)
        names = _decoded([_stored_name(member) for member in members])
        folders: dict[tuple[str, ...], Path] = {(): target}
        for member, name in zip(members, names, strict=True):
            parts = _safe_parts(name)
            if name.endswith(("/", "\\")) or any(map(is_litter, parts)):
                continue
            with naming(name), _damage_refused():
                limits.check_file_size(member.file_size)
                if member.flag_bits & _ENCRYPTED_FLAG:
                    raise password_protected()
                if stat.S_ISLNK(member.external_attr >> 16):
                    raise Refused(_("This is neither a file nor a folder."))
                with archive.open(member) as file:
                    folder = self._folder_for(tuple(parts[:-1]), folders)
                    self._add_file(file, folder / parts[-1], depth)

    def _folder_for(self, parts: tuple[str, ...], made: dict[tuple[str, ...], Path]) -> Path:
        if parts not in made:
            made[parts] = self._new_folder(self._folder_for(parts[:-1], made) / parts[-1])
        return made[parts]

    def _new_folder(self, target: Path) -> Path:
        folder = self._free(target)
        folder.mkdir()
        return folder

    def _write(self, head: bytes, rest: IO[bytes], target: Path) -> None:
        with self._free(target).open("xb") as copy:
            copy.write(head)
            shutil.copyfileobj(rest, copy)

    def _free(self, target: Path) -> Path:
        """The path itself if it is unused, or else the next of `a (2).csv`, `a (3).csv`…"""
        free = target
        while os.path.lexists(free):
            number = self._last_numbers[target] = self._last_numbers.get(target, 1) + 1
            free = target.with_name(f"{target.stem} ({number}){target.suffix}")
        return free


def _plain_zip(file: IO[bytes], target: PurePath) -> zipfile.ZipFile | None:
    """Opens a zip to unpack. Gives None for a workbook or a document, which is kept as it is."""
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
    return _decoded([os.fsencode(name)])[0]


def is_litter(name: str) -> bool:
    """Whether an operating system or an editor left the file, as with Thumbs.db."""
    return name.lower() in _LITTER or name.startswith(("~$", "._", ".~lock."))


def _decoded(names: Sequence[bytes]) -> list[str]:
    """Decodes the names in one zip or folder. Those that are not UTF-8 share a code page."""
    legacy = {name for name in names if name.decode(errors="ignore").encode() != name}
    text = b"\n".join(sorted(legacy))
    is_enough = len({byte for byte in text if byte > 0x7F}) >= _ENOUGH_TO_GUESS
    codec = decoding.guess_codec(text, decoding.BIG5) if is_enough else decoding.BIG5
    return [_in_code_page(name, codec) if name in legacy else name.decode() for name in names]


def _in_code_page(name: bytes, codec: str) -> str:
    try:
        return name.decode(codec, decoding.error_handler(codec))
    except UnicodeError:
        # A file is not refused for its name. The zip format's own code page takes any byte.
        return name.decode("cp437")


def _safe_parts(name: str) -> list[str]:
    """Splits a zip member's name into folders and file name. Refuses one that leads outside."""
    # Only after decoding: the second byte of 許 and 功 in Big5 is a backslash.
    parts = _controls.sub("_", _drive.sub("", name)).replace("\\", "/").split("/")
    if ".." in parts:
        raise Refused(_("“%(name)s” points outside the upload.") % {"name": name})
    limits.check_nesting(len(parts))
    return [shortened(part) for part in parts if part not in ("", ".")] or ["_"]


def shortened(name: str) -> str:
    """Cuts a name to what the file system allows. One that fitted in Big5 may not in UTF-8."""
    if len(name.encode()) <= _LONGEST_NAME_BYTES:
        return name
    suffix = PurePath(name).suffix[:10]
    return name.encode()[: _LONGEST_NAME_BYTES - 40].decode(errors="ignore") + suffix


def _stored_name(member: zipfile.ZipInfo) -> bytes:
    """The bytes of a member's name, from its Unicode Path field if it has a valid one."""
    if member.flag_bits & _UTF8_FLAG:
        return member.orig_filename.encode()
    name, extra = member.orig_filename, member.extra
    stored = name.encode() if name.isascii() else name.encode("cp437")
    while len(extra) >= 4:
        field, size = struct.unpack("<HH", extra[:4])
        if field == _UNICODE_PATH_FIELD and extra[5:9] == struct.pack("<I", zlib.crc32(stored)):
            return extra[9 : 4 + size]
        extra = extra[4 + size :]
    return stored
