"""Makes the copy of a sound, film or PDF that visitors get. It runs in `probe`'s process.

The copy has the same pictures, sound and pages, without the tags that say who made them and where.
Each function gives whether it wrote one. If not, the file has no such tags.
"""

import filecmp
import os
import re
import shutil
import struct
from pathlib import Path
from typing import Any

# By suffix, where FFmpeg's writer has another name than its reader.
_WRITERS = {"mp4": "mp4", "m4a": "mp4", "webm": "webm", "weba": "webm", "aac": "adts"}
# These come in files that are called MP4, and only QuickTime's writer takes them.
_NOT_IN_MP4 = {"amr_nb", "amr_wb", "h263", "prores", "pcm_u8", "pcm_alaw", "pcm_mulaw"}
_OPTIONS = {"fflags": "+bitexact", "movflags": "+faststart", "strict": "-2"}
_HARMLESS_PROPERTIES = {"/CreationDate", "/ModDate", "/Producer"}
# XMP, and what an editing program keeps for itself.
_PRIVATE_ENTRIES = ("/Metadata", "/PieceInfo")
_JPEG_SEGMENT = re.compile(rb"\xff([\xc0-\xcf\xdb\xdd\xe0-\xef\xfe])(..)", re.DOTALL)
# EXIF and XMP, IPTC, and comments.
_PRIVATE_SEGMENTS = b"\xe1\xed\xfe"


def strip(container: str, suffix: str, path: Path, copy: Path) -> bool:
    if container == "pdf":
        return _document(path, copy)
    # An MPEG program stream has no place for tags.
    if container == "mpeg":
        return False
    if container == "rm":
        _real_media(path, copy)
    else:
        _recording(container, suffix, path, copy)
    return not filecmp.cmp(path, copy, shallow=False)


def _recording(container: str, suffix: str, path: Path, copy: Path) -> None:
    """Copies only sound and pictures: cameras write positions into data and subtitle tracks."""
    import av

    with av.open(f"file:{path}", format=container, metadata_errors="ignore") as source:
        is_artwork = av.stream.Disposition.attached_pic
        films = [each for each in source.streams.video if not each.disposition & is_artwork]
        streams: list[Any] = [
            each for each in (*films, *source.streams.audio) if each.codec_context
        ]
        codecs = {each.codec_context.codec.canonical_name for each in streams}
        writer = container if codecs & _NOT_IN_MP4 else _WRITERS.get(suffix, container)
        with av.open(f"file:{copy}", "w", writer, container_options=_OPTIONS) as target:
            twins = {each.index: _twin_of(each, target) for each in streams}
            reached: dict[int, int] = {}
            for packet in source.demux(*streams):
                if packet.size:
                    _repair_times(packet, reached)
                    packet.stream = twins[packet.stream.index]
                    target.mux(packet)


def _twin_of(stream: Any, target: Any) -> Any:
    twin = target.add_stream_from_template(stream, opaque=True)
    twin.disposition = stream.disposition
    # Apple's players go by this mark, which FFmpeg would choose anew.
    if stream.codec_context.name in ("hevc", "prores") and "mov" in stream.container.format.name:
        twin.codec_context.codec_tag = stream.codec_context.codec_tag
    twin.metadata.clear()
    if stream.language:
        twin.metadata["language"] = stream.language
    return twin


def _repair_times(packet: Any, reached: dict[int, int]) -> None:
    """Makes timestamps increase, which FFmpeg's writers demand though players do not."""
    if packet.dts is None:
        return
    index = packet.stream.index
    if index in reached:
        packet.dts = max(packet.dts, reached[index] + 1)
    packet.pts = packet.dts if packet.pts is None else max(packet.pts, packet.dts)
    reached[index] = packet.dts


def _real_media(path: Path, copy: Path) -> None:
    """Blanks the title, author and notes in place, since FFmpeg cannot write most RealMedia."""
    shutil.copyfile(path, copy)
    with copy.open("r+b") as file:
        at = 0
        while len(head := file.read(8)) == 8:
            name, length = struct.unpack(">4sI", head)
            if name == b"DATA" or length < 8:
                break
            if name == b"CONT":
                file.seek(2, os.SEEK_CUR)
                for _text in range(4):
                    size = int.from_bytes(file.read(2))
                    file.write(b" " * size)
            at = file.seek(at + length)


def _document(path: Path, copy: Path) -> bool:
    import pikepdf

    with pikepdf.open(path) as document:
        properties = document.trailer.get("/Info", pikepdf.Dictionary())
        # A file that was saved by appending still has its earlier states, which saving drops.
        is_changed = "/Prev" in document.trailer or not set(properties) <= _HARMLESS_PROPERTIES
        if "/Info" in document.trailer:
            del document.trailer["/Info"]
        for each in document.objects:
            if isinstance(each, pikepdf.Dictionary | pikepdf.Stream):
                is_changed |= _strip_object(each)
        if is_changed:
            # A file that forbids copying or printing goes on doing so.
            document.save(copy, encryption=document.is_encrypted, fix_metadata_version=False)
    return is_changed


def _strip_object(part: Any) -> bool:
    found = [(part, key) for key in _PRIVATE_ENTRIES if key in part]
    # A comment's /T is its author. A form field's is its name.
    notes = (each for each in part.get("/Annots", ()) if each is not None)
    found += [(note, "/T") for note in notes if note.get("/Subtype") != "/Widget" and "/T" in note]
    for owner, key in found:
        del owner[key]
    if part.get("/Filter") in ("/DCTDecode", ["/DCTDecode"]):
        jpeg = part.read_raw_bytes()
        if (bare := _bare_jpeg(jpeg)) != jpeg:
            part.write(bare, filter=part.Filter, decode_parms=part.get("/DecodeParms"))
            return True
    return bool(found)


def _bare_jpeg(jpeg: bytes) -> bytes:
    kept, at = [jpeg[:2]], 2
    while segment := _JPEG_SEGMENT.match(jpeg, at):
        end = at + 2 + int.from_bytes(segment[2])
        if segment[1] not in _PRIVATE_SEGMENTS:
            kept.append(jpeg[at:end])
        at = end
    return b"".join([*kept, jpeg[at:]])
