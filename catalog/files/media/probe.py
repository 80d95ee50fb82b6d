"""Examines one file, and writes what is made from it: `probe CONTAINER FILE FOLDER STEP...`.

Each step, "examine" or a PDF's "text", writes into the folder and prints a line of JSON.
It has its own process because a decoder can crash or hang on a damaged file.
"""

import errno
import json
import os
import resource
import struct
import sys
import time
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

from catalog.files.media.cleaning import MOST_CHARACTERS, MOST_PAGES, pieces, tidy, unwrapped
from catalog.files.media.kinds import head_of
from catalog.files.media.passages import Passage, write_passages
from catalog.files.media.stripping import strip

COVER_SIDE = 1600
_MOST_MEMORY = 3 * 2**30
_MOST_SECONDS = 120
# No page is begun after this, so that the text so far is not lost with the process.
_SECONDS_FOR_TEXT = 100
_PACKETS_TRIED = 600
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES)
# Stated lengths are not exact: encoders pad, and the last frame may be held.
_SLACK_SECONDS, _SLACK_SHARE = 1.0, 0.01

# The suffix with a picture, and with sound alone.
_SUFFIXES = {
    "mov": ("mp4", "m4a"),
    "matroska": ("mkv", "mka"),
    "ogg": ("ogv", "ogg"),
    "asf": ("wmv", "wma"),
    "rm": ("rm", "ra"),
    "mpeg": ("mpg", "mpg"),
    "mpegts": ("m2ts", "m2ts"),
}
_WEBM_CODECS = {"vp8", "vp9", "av1", "vorbis", "opus"}
_PLAYED_CODECS = _WEBM_CODECS | {"h264", "aac", "mp3", "flac"}
_PLAYED_IN_WAV = {"pcm_u8", "pcm_s16le", "pcm_s24le", "pcm_s32le", "pcm_f32le"}
_PLAYED_PIXELS = ("yuv420p", "yuvj420p")
_ASF_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")

Findings = dict[str, Any]


class Unusable(Exception):
    """The file cannot be used. The argument names the cause, which `store` words."""


def _document(path: Path, cover: Path) -> Findings:
    import pypdfium2

    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2**16))
        if b"%%EOF" not in file.read():
            raise Unusable("damaged")
    try:
        document = pypdfium2.PdfDocument(path)
    except pypdfium2.PdfiumError as error:
        raise Unusable("locked" if "password" in str(error) else "damaged") from error
    page = document[0]
    picture = page.render(scale=COVER_SIDE / max(page.get_size())).to_pil().convert("RGB")
    picture.thumbnail((COVER_SIDE, COVER_SIDE))
    picture.save(cover, "JPEG", quality=85)
    return {"suffix": "pdf", "pages": len(document), "cover": picture.size}


def _text(path: Path, target: Path, deadline: float) -> Findings:
    import pypdfium2

    document, passages = pypdfium2.PdfDocument(path), list[Passage]()
    room, read = MOST_CHARACTERS, 0
    with suppress(pypdfium2.PdfiumError):
        while read < min(len(document), MOST_PAGES) and time.monotonic() < deadline:
            with closing(document[read]) as page:
                text = unwrapped(tidy(page.get_textpage().get_text_range()))
            if (room := room - len(text)) < 0:
                break
            read += 1
            if any(map(str.isalnum, text)):
                passages += [Passage(read, each) for each in pieces(text)]
    write_passages(target, passages)
    found = {"passages": len(passages), "characters": sum(len(each.text) for each in passages)}
    return {**found, "read_to": read if read < len(document) else None}


def _recording(container: str, path: Path, cover: Path) -> Findings:
    import av

    with path.open("rb") as file:
        if _ends_early(container, file):
            raise Unusable("damaged")
    head = head_of(path)[0][:12]
    opened = partial(av.open, f"file:{path}", format=container, metadata_errors="ignore")
    with opened() as source:
        is_artwork = av.stream.Disposition.attached_pic
        films = [each for each in source.streams.video if not each.disposition & is_artwork][:1]
        streams: list[Any] = [*films, *source.streams.audio[:1]]
        codecs = {each.codec_context.codec.canonical_name for each in streams}
        suffix = _SUFFIXES.get(container, (container, container))[not films]
        if container == "matroska" and codecs <= _WEBM_CODECS:
            suffix = "webm" if films else "weba"
        elif suffix == "mp4" and (head[4:8] != b"ftyp" or head[8:] == b"qt  "):
            suffix = "mov"
        seconds = (source.duration or 0) / av.time_base
        frame = _first_frame(source, streams[0])
        findings = {"suffix": suffix, "seconds": seconds}
        findings["plays"] = codecs <= (_PLAYED_IN_WAV if container == "wav" else _PLAYED_CODECS)
        if films:
            if "h264" in codecs and frame.format.name not in _PLAYED_PIXELS:
                findings["plays"] = False
            # Films often open in black.
            with suppress(av.FFmpegError, Unusable):
                source.seek(int(min(seconds / 10, 30) * av.time_base))
                frame = _first_frame(source, films[0])
            findings["cover"] = _draw(frame, float(films[0].sample_aspect_ratio or 1), cover)
    if _states_its_length(container, path):
        with opened() as source:
            if _stops_before(source, seconds):
                raise Unusable("damaged")
    return findings


def _first_frame(source: Any, stream: Any) -> Any:
    import av

    for packet in islice(source.demux(stream), _PACKETS_TRIED):
        with suppress(av.InvalidDataError):
            for frame in packet.decode():
                return frame
    raise Unusable("damaged")


def _draw(frame: Any, pixel_shape: float, cover: Path) -> tuple[int, int]:
    """Saves a frame as a player shows it: stretched if its pixels are not square, and upright."""
    width = frame.width * pixel_shape
    scale = min(1, COVER_SIDE / max(width, frame.height))
    size = max(1, round(width * scale)), max(1, round(frame.height * scale))
    picture = frame.to_image().resize(size).rotate(frame.rotation, expand=True)
    picture.save(cover, "JPEG", quality=85)
    return picture.width, picture.height


def _ends_early(container: str, file: IO[bytes]) -> bool:
    """Whether the file is shorter than its own structure says. FFmpeg plays what there is."""
    size, head = os.fstat(file.fileno()).st_size, file.read(8)
    if head[:4] in (b"RIFF", b"FORM"):
        stated = int.from_bytes(head[4:], "little" if head[:4] == b"RIFF" else "big")
        # A recorder that cannot go back writes the largest number there.
        return size < stated and stated not in (2**31 - 1, 2**32 - 1)
    if container == "asf":
        properties = file.read(2**16).partition(_ASF_PROPERTIES)[2]
        return size < int.from_bytes(properties[24:32], "little")
    if container == "ogg":
        file.seek(max(0, size - 2**17))
        page = b"OggS\0" + file.read().rpartition(b"OggS\0")[2]
        return len(page) < 27 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])
    at = 0
    while container == "mov" and at + 16 <= size:
        file.seek(at)
        length, name, long_length = struct.unpack(">I4sQ", file.read(16))
        length = long_length if length == 1 else length
        if length < 8 or not name.isalnum():
            break
        at += length
    return at > size


def _states_its_length(container: str, path: Path) -> bool:
    """Whether the stated length is exact. An MP3's is only if its first frame counts the rest."""
    if container != "mp3":
        return container in ("matroska", "flac", "flv")
    return any(mark in head_of(path)[0][:64] for mark in (b"Xing", b"Info", b"VBRI"))


def _stops_before(source: Any, seconds: float) -> bool:
    import av

    reached = 0.0
    with suppress(av.FFmpegError):
        for packet in source.demux():
            if packet.pts is not None:
                reached = max(reached, (packet.pts + (packet.duration or 0)) * packet.time_base)
    return reached < seconds * (1 - _SLACK_SHARE) - _SLACK_SECONDS


def _examined(container: str, path: Path, folder: Path) -> Findings:
    cover, cause = folder / "cover", "damaged"
    try:
        found = _document(path, cover) if container == "pdf" else _recording(container, path, cover)
        cause = "tagged"
        return found | {"is_bare": not strip(container, found["suffix"], path, folder / "served")}
    except Unusable as error:
        return {"cause": str(error)}
    except Exception as error:
        if _is_the_sites_fault(error):
            raise
        return {"cause": cause}


def _is_the_sites_fault(error: Exception) -> bool:
    is_of_the_disk = isinstance(error, OSError) and error.errno in _DISK_FAULTS
    return is_of_the_disk or isinstance(error, ImportError)


def main(container: str, path: Path, folder: Path, steps: list[str]) -> None:
    deadline = time.monotonic() + _SECONDS_FOR_TEXT
    limits = {resource.RLIMIT_DATA: _MOST_MEMORY, resource.RLIMIT_CPU: _MOST_SECONDS}
    for limit, most in {**limits, resource.RLIMIT_CORE: 0}.items():
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (most, most))
    try:
        found = _say(_examined(container, path, folder)) if "examine" in steps else {}
        if "text" in steps and "cause" not in found:
            _say(_text(path, folder / "text", deadline))
    except Exception as error:
        if not _is_the_sites_fault(error):
            raise
        _say({"fault": str(error)})


def _say(found: Findings) -> Findings:
    sys.stdout.write(json.dumps(found) + "\n")
    sys.stdout.flush()
    return found


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4:])
