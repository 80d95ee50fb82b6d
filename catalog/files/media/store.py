"""Keeps delivered sound, film and documents under the hash of their bytes, with their covers."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL
from tempfile import TemporaryDirectory
from typing import Any, Literal, get_args

import msgspec
from django.conf import settings
from django.utils.translation import gettext_lazy as _
from msgspec.structs import asdict, replace
from PIL import Image

from catalog.errors import Refused
from catalog.files.images import digest_of
from catalog.files.media.cleaning import MOST_CHARACTERS, MOST_PASSAGES
from catalog.files.media.kinds import FORMATS, container_of, has_cover, is_timed, kind_of
from catalog.files.media.passages import write_passages
from catalog.files.media.transcripts import read_transcript
from catalog.support.atomic_files import whole_file
from catalog.support.locks import lock

Part = Literal["original", "served", "cover", "thumbnail", "text", "facts"]
THUMBNAIL_SIDE = 400
PROBE_SECONDS = 120
MOST_TRANSCRIPT_BYTES = 10 * 2**20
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
    "empty": _("The transcript has no text."),
    "untimed": _("The file has no times, such as 00:01:05,000 --> 00:01:08,000."),
    "long": _(
        "A transcript may have up to %(megabytes)d MB, %(characters)s characters, and "
        "%(passages)s cues or paragraphs. Divide it into several files."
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
    characters: int = 0
    # The last page whose text was read, if the rest was over a limit or damaged.
    read_to: int | None = None
    # The language that a transcript says it is in.
    language: str = ""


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
    made = [path_of(name, "cover"), path_of(name, "thumbnail")] if has_cover(name) else []
    made += [path_of(name, "text")] if facts and facts.passages else []
    is_there = all(path.exists() for path in [original, *made])
    return facts is not None and is_there and original.stat().st_size == facts.size


def served_path(name: str) -> Path:
    """The file as visitors get it, made now if need be. May raise Refused or an OSError.

    A transcript has none, and is written out from its passages.
    """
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
    if (name := _kept_as(digest)) and kind_of(name) != "transcript":
        return name
    return _store(source, digest, reads_text=True)


def keep_transcript(source: Path, decoded: Callable[[Path], str]) -> str:
    """The same for a transcript. `decoded` gives a file's text, or refuses it."""
    if (size := source.stat().st_size) > MOST_TRANSCRIPT_BYTES:
        raise _too_long()
    if not (name := _kept_as(digest := _cached_digest(source))):
        suffix, passages, language = read_transcript(decoded(source))
        characters = sum(len(each.text) for each in passages)
        if len(passages) > MOST_PASSAGES or characters > MOST_CHARACTERS:
            raise _too_long()
        if not passages:
            raise Refused(str(_CAUSES["empty"]))
        with _drafts_for(digest) as drafts:
            write_passages(drafts / "text", passages)
            facts = Facts(suffix, size, passages=len(passages), characters=characters)
            facts.language = language
            name = _settle(source, digest, facts, drafts)
    if is_timed(source.name) and not is_timed(name):
        raise Refused(str(_CAUSES["untimed"]))
    return name


def _too_long() -> Refused:
    most = {"megabytes": MOST_TRANSCRIPT_BYTES >> 20, "passages": f"{MOST_PASSAGES:,}"}
    return Refused(_CAUSES["long"] % (most | {"characters": f"{MOST_CHARACTERS:,}"}))


def with_text(name: str) -> Facts:
    """The facts of a kept PDF or transcript, whose text is read now if it has never been."""
    facts = facts_of(name)
    assert facts
    if facts.passages is None:
        with _drafts_for(digest := name.partition(".")[0]) as drafts:
            found = _probed("pdf", path_of(name), drafts, ["text"])
            facts = replace(facts, **found)
            _settle(path_of(name), digest, facts, drafts)
    return facts


def _kept_as(digest: str) -> str:
    known = facts_of(digest)
    return name if known and is_kept(name := f"{digest}.{known.suffix}") else ""


def _store(source: Path, digest: str, *, reads_text: bool = False) -> str:
    if not (container := container_of(source)):
        raise Refused(str(_CAUSES["unknown"]))
    steps = ["examine", "text"] if reads_text and container == "pdf" else ["examine"]
    with _drafts_for(digest) as drafts:
        # What is known of its text stays, when only its served copy is made again.
        found = asdict(facts_of(digest) or Facts())
        facts = msgspec.convert(found | _probed(container, source, drafts, steps), Facts)
        # Such as an AVI that holds only sound.
        if has_cover(f".{facts.suffix}") and not facts.cover:
            raise Refused(str(_CAUSES["unknown"]))
        facts.size = source.stat().st_size
        facts.plays = facts.suffix == "pdf" or (facts.plays and FORMATS[facts.suffix].plays)
        if facts.is_bare:
            (drafts / "served").unlink(missing_ok=True)
        if facts.cover:
            with Image.open(drafts / "cover") as cover:
                cover.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
                cover.save(drafts / "thumbnail", "JPEG", quality=85)
        return _settle(source, digest, facts, drafts)


@contextmanager
def _drafts_for(digest: str) -> Iterator[Path]:
    """A folder in which a file's parts are made, each under the name of its part."""
    folder = path_of(digest).parent
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".", dir=folder) as scratch:
        yield Path(scratch)


def _settle(source: Path, digest: str, facts: Facts, drafts: Path) -> str:
    """Moves the parts into place. The facts go last, since they say that the rest is there."""
    name = f"{digest}.{facts.suffix}"
    if source != path_of(name):
        _place(source, drafts / "original")
    (drafts / "facts").write_bytes(msgspec.json.encode(facts))
    for part in get_args(Part):
        if (drafts / part).exists():
            (drafts / part).replace(path_of(name, part))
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


def _probed(container: str, source: Path, drafts: Path, steps: list[str]) -> dict[str, Any]:
    """What `probe` found. If it dies while it reads a PDF's text, the file is kept without that."""
    files = map(str, (source.resolve(), drafts))
    command = [sys.executable, "-m", "catalog.files.media.probe", container, *files, *steps]
    try:
        output = subprocess.check_output(
            command, cwd=_CODE, stdin=DEVNULL, stderr=DEVNULL, timeout=PROBE_SECONDS
        )
        cause = ""
    except subprocess.TimeoutExpired as error:
        output, cause = error.output or b"", "heavy"
    except subprocess.CalledProcessError as error:
        output, cause = error.output, "damaged"
    findings: dict[str, Any] = {"passages": 0, "read_to": 0} if "text" in steps else {}
    for line in output.splitlines():
        findings |= msgspec.json.decode(line)
    if "fault" in findings:
        raise OSError(findings["fault"])
    if "examine" in steps and "suffix" not in findings:
        raise Refused(str(_CAUSES[findings.get("cause", cause)]))
    return findings
