"""What a file is found to be, and which part of it is sent."""

import pytest

from catalog.errors import Refused
from catalog.files.byte_ranges import ranged_response
from catalog.files.media import store
from catalog.files.media.kinds import kind_of
from tests.recordings import document, film, sound

pytestmark = pytest.mark.standalone


@pytest.mark.parametrize(
    ("codec", "container", "suffix", "plays"),
    [
        ("libx264", "mp4", "mp4", True),
        ("libvpx", "matroska", "webm", True),
        ("mpeg4", "mov", "mov", False),
        ("flv", "flv", "flv", False),
        ("wmv2", "asf", "wmv", False),
    ],
)
def test_a_film_is_known_by_its_content_and_refused_if_cut(
    tmp_path, codec, container, suffix, plays
):
    path = film(tmp_path / "a.mp3", codec, container)
    name = store.keep(path)
    facts = store.facts_of(name)
    assert (name.partition(".")[2], facts.plays, facts.cover) == (suffix, plays, (640, 360))
    path.write_bytes(path.read_bytes()[: facts.size * 6 // 10])
    with pytest.raises(Refused, match="cut short"):
        store.keep(path)


@pytest.mark.parametrize(
    "content",
    [b"", b"<html>", b"ID3\3\0\0\0\0\0\0<html>", b"%PDF-1.4 %%EOF", document()[:-99], sound()[:-9]],
    ids=["empty", "page", "tagged page", "no pages", "cut PDF", "cut sound"],
)
def test_what_is_unsound_is_not_kept(tmp_path, data_dir, content):
    (tmp_path / "a.pdf").write_bytes(content)
    with pytest.raises(Refused):
        store.keep(tmp_path / "a.pdf")
    assert not list(data_dir.glob("media/*/*"))


def test_a_file_that_takes_too_long_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "PROBE_SECONDS", 0)
    (tmp_path / "a.pdf").write_bytes(document())
    with pytest.raises(Refused, match="too long"):
        store.keep(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    ("address", "kind"),
    [
        ("https://example.org/a/b.MP4?t=1#x", "video"),
        ("https://example.org/a.opus", "audio"),
        ("https://example.org/a.pdf#page=2", "document"),
        ("https://example.mov", None),
        ("https://example.org/watch?v=/a.mp4", None),
        ("https://example.org/wiki/File:Kite.webm", None),
    ],
)
def test_an_address_tells_its_kind_by_its_ending(address, kind):
    assert kind_of(address) == kind


@pytest.mark.parametrize(
    ("headers", "status", "span", "body"),
    [
        ({}, 200, None, b"0123456789"),
        ({"Range": "bytes=0-0"}, 206, "0-0", b"0"),
        ({"Range": "bytes=7-"}, 206, "7-9", b"789"),
        ({"Range": "bytes=8-99"}, 206, "8-9", b"89"),
        ({"Range": "bytes=-2"}, 206, "8-9", b"89"),
        ({"Range": "bytes=-99"}, 206, "0-9", b"0123456789"),
        ({"Range": "bytes=10-"}, 416, "*", b""),
        ({"Range": f"bytes={10**30}-"}, 416, "*", b""),
        ({"Range": "bytes=-0"}, 416, "*", b""),
        ({"Range": "bytes=5-2"}, 200, None, b"0123456789"),
        ({"Range": "bytes=0-1,4-5"}, 200, None, b"0123456789"),
        ({"Range": "bytes=2-3", "If-Range": '"a"'}, 206, "2-3", b"23"),
        ({"Range": "bytes=2-3", "If-Range": 'W/"a"'}, 200, None, b"0123456789"),
        ({"Range": "bytes=2-3", "If-None-Match": '"a"'}, 304, None, b""),
    ],
)
def test_ranges(rf, tmp_path, headers, status, span, body):
    (tmp_path / "a").write_bytes(b"0123456789")
    response = ranged_response(rf.get("/", headers=headers), tmp_path / "a", "audio/wav", '"a"')
    assert (response.status_code, response.getvalue()) == (status, body)
    assert response.get("Content-Range") == (span and f"bytes {span}/10")
    if body:
        assert response["Content-Length"] == str(len(body))
        response.file_to_stream.close()
