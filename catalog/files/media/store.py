"""Keeps delivered sound, film and documents under the hash of their bytes, with their covers."""

import hashlib
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL
from tempfile import TemporaryDirectory
from typing import Literal

import msgspec
from django.conf import settings
from django.utils.translation import gettext_lazy as _
from PIL import Image

from catalog.errors import Refused
from catalog.files.images import digest_of
from catalog.files.media.kinds import FORMATS, container_of, has_cover
from catalog.support.atomic_files import whole_file
from catalog.support.locks import lock

Part = Literal["original", "served", "facts", "cover", "thumbnail", "text"]
THUMBNAIL_SIDE = 400
PROBE_SECONDS = 120
SERVED_ENDING = ".served"

_CODE = Path(__file__).parents[3]
_ENDINGS = {
    "served": SERVED_ENDING,
    "facts": ".json",
    "cover": ".cover.jpg",
    "thumbnail": ".thumbnail.jpg",
    "text": ".text",
}
_CAUSES = {
    "unknown": _("The file is not a sound, a film or a PDF of a kind that can be read."),
    "damaged": _("The file is damaged or cut short."),
    "locked": _("The file is protected by a password. Save a copy without one."),
    "heavy": _("The file takes too long or too much memory to open."),
    "tagged": _(
        "No copy could be made without the file's tags, which may tell its author and place. "
        "Save it again as MP4, MP3 or PDF."
    ),
}


class Facts(msgspec.Struct):
    """What `probe` found in a file, stored beside it."""

    suffix: str = ""
    size: int = 0
    plays: bool = False
    seconds: float = 0
    pages: int = 0
    # Its cover's width and height.
    cover: tuple[int, int] | None = None
    # Whether it has no tags to take out, and so is served itself.
    is_bare: bool = False
    # How many passages its text has. None if it has not been read for text.
    passages: int | None = None


def path_of(name: str, part: Part = "original") -> Path:
    original = Path(settings.DATA_DIR, "media", name[:2], name)
    return original if part == "original" else original.with_suffix(_ENDINGS[part])


def facts_of(name: str) -> Facts | None:
    try:
        return msgspec.json.decode(path_of(name, "facts").read_bytes(), type=Facts)
    except (FileNotFoundError, msgspec.DecodeError):
        return None


def plays(name: str) -> bool:
    """Whether a browser shows the file, rather than only saving it."""
    facts = facts_of(name)
    return facts is not None and facts.plays


def is_kept(name: str) -> bool:
    facts, original = facts_of(name), path_of(name)
    covers = [path_of(name, "cover"), path_of(name, "thumbnail")] if has_cover(name) else []
    is_there = all(path.exists() for path in [original, *covers])
    return facts is not None and is_there and original.stat().st_size == facts.size


def served_path(name: str) -> Path:
    """The file as visitors get it, made now if need be. May raise Refused or an OSError."""
    if not _served(name).exists():
        with lock("served-media"):
            if not _served(name).exists():
                _store(path_of(name), name.partition(".")[0])
    return _served(name)


def _served(name: str) -> Path:
    facts = facts_of(name)
    return path_of(name, "original" if facts and facts.is_bare else "served")


def keep(source: Path) -> str:
    """Stores the file and gives its name. A fault of the disk is an OSError, not a refusal."""
    digest = _cached_digest(source)
    if (known := facts_of(digest)) and is_kept(name := f"{digest}.{known.suffix}"):
        return name
    return _store(source, digest)


def _store(source: Path, digest: str) -> str:
    if not (container := container_of(source)):
        raise Refused(str(_CAUSES["unknown"]))
    folder = path_of(digest).parent
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".", dir=folder) as scratch:
        parts: list[Part] = ["original", "served", "cover", "thumbnail", "facts"]
        drafts = {part: Path(scratch, part) for part in parts}
        facts = _probed(container, source, drafts["cover"], drafts["served"])
        name = f"{digest}.{facts.suffix}"
        if source != path_of(name):
            _place(source, drafts["original"])
        if facts.is_bare:
            drafts["served"].unlink(missing_ok=True)
        if facts.cover:
            with Image.open(drafts["cover"]) as cover:
                cover.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
                cover.save(drafts["thumbnail"], "JPEG", quality=85)
        drafts["facts"].write_bytes(msgspec.json.encode(facts))
        for part, draft in drafts.items():
            if draft.exists():
                draft.replace(path_of(name, part))
    return name


def _cached_digest(source: Path) -> str:
    """The file's hash. It is cached, or each change of a mapping would read every film again."""
    state = source.stat()
    identity = f"{source.resolve()!a} {state.st_ino} {state.st_size} {state.st_mtime_ns}"
    key = hashlib.sha256(identity.encode()).hexdigest()[:32]
    note = Path(settings.DATA_DIR, "cache", "media-digests", key)
    with suppress(OSError):
        return note.read_text()
    digest = digest_of(source)
    # Files from elsewhere may be rewritten in place.
    if _is_uploaded(source):
        with suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(note) as file:
                file.write(digest.encode())
    return digest


def _is_uploaded(path: Path) -> bool:
    return path.resolve().is_relative_to(Path(settings.DATA_DIR, "uploads").resolve())


def _place(source: Path, target: Path) -> None:
    """Copies a file, or hard-links it if it is an upload, which never changes."""
    if _is_uploaded(source):
        with suppress(OSError):
            os.link(source, target)
            return
    shutil.copyfile(source, target)


def _probed(container: str, source: Path, cover: Path, copy: Path) -> Facts:
    files = map(str, (source.resolve(), cover, copy))
    command = [sys.executable, "-m", "catalog.files.media.probe", container, *files]
    try:
        output = subprocess.check_output(
            command, cwd=_CODE, stdin=DEVNULL, stderr=DEVNULL, timeout=PROBE_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise Refused(str(_CAUSES["heavy"])) from None
    except subprocess.CalledProcessError:
        raise Refused(str(_CAUSES["damaged"])) from None
    findings = msgspec.json.decode(output)
    if "fault" in findings:
        raise OSError(findings["fault"])
    if "cause" in findings:
        raise Refused(str(_CAUSES[findings["cause"]]))
    facts = msgspec.convert(findings, Facts)
    # Such as an AVI that holds only sound.
    if has_cover(f".{facts.suffix}") and not facts.cover:
        raise Refused(str(_CAUSES["unknown"]))
    facts.size = source.stat().st_size
    facts.plays = facts.suffix == "pdf" or (facts.plays and FORMATS[facts.suffix].plays)
    return facts
