"""A long film on a running site, and in its backup."""

import http.client
import os
import time
from urllib.parse import urlsplit

import pytest

from tests.archive import MAPPING, csv_text, row
from tests.installation import Installation, request
from tests.recordings import sound

pytestmark = [pytest.mark.standalone, pytest.mark.slow]
LENGTH = 2 * 2**30


def test_it_is_restored_and_slow_viewers_neither_stop_the_site_nor_are_dropped(tmp_path, delivery):
    site = Installation(tmp_path / "site")
    site.with_project(MAPPING.replace("[record]", '[record]\nmedia = "{編號}.wav"'))
    delivery.file("A1.wav", sound())
    delivery.file("a.csv", csv_text([row("A1")]))
    site.run("import_records", "museum", delivery.folder, "--publish")
    site.run("backup", tmp_path / "backup.zip")
    site = Installation(tmp_path / "restored")
    site.run("restore", tmp_path / "backup.zip")
    (kept,) = site.folder.glob("media/*/*.wav")
    assert kept.read_bytes() == sound()
    os.truncate(kept, LENGTH)

    with site.serving() as address:
        path = f"/item/1/media/{kept.name}"
        viewers = [http.client.HTTPConnection(urlsplit(address).netloc) for _ in range(8)]
        for viewer in viewers:
            viewer.request("GET", path)
        films = [viewer.getresponse() for viewer in viewers]
        assert request(f"{address}/item/1/")[0] == 200
        status, headers, body = request(address + path, Range="bytes=-3")
        assert (status, body) == (206, bytes(3))
        assert headers["Content-Range"] == f"bytes {LENGTH - 3}-{LENGTH - 1}/{LENGTH}"
        # The server looks for unsent answers once a second.
        time.sleep(2.2)
        assert [len(film.read(2**25)) for film in films] == [2**25] * 8
        for viewer in viewers:
            viewer.close()

        viewer.request("HEAD", path)
        head = viewer.getresponse()
        assert (head.headers["Content-Length"], head.read()) == (str(LENGTH), b"")
        viewer.request("GET", path, headers={"Range": "bytes=8-11"})
        assert viewer.getresponse().read() == b"WAVE"
        viewer.close()
