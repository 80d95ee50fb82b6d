"""What visitors get of a delivered file, and under what name."""

import io
import json
import zipfile
from urllib.parse import quote

import av
import pytest
from PIL import ExifTags, Image

from catalog.files.media import store
from tests.archive import MAPPING, csv_text, outcomes, row, run, run_json
from tests.recordings import document, sound

SECRET, POSITION = "Donor-Lin", "+23.5000+121.0000/"


def deliver(archive, files, template="{編號}*", keys=("A1",), key="media", publish=True):
    archive.map(MAPPING.replace("[record]", f'[record]\n{key} = "{template}"'))
    for name, content in files.items():
        archive.file(f"box/{name}", content)
    box = archive.file("box/a.csv", csv_text(map(row, keys))).parent
    return run_json("import_records", "museum", box, *["--publish"] * publish)


def served(archive, client, key="A1"):
    item = archive.items()[key]
    return client.get(f"{item.path}media/{item.properties['media'][0]}")


def tagged(container, film="", audio="", track="", **options):
    written = io.BytesIO()
    with av.open(written, "w", container, options=options) as file:
        file.metadata.update(artist=SECRET, author=SECRET, title=SECRET, location=POSITION)
        if film:
            pictures = file.add_stream(film, rate=25, width=64, height=48, pix_fmt="yuv420p")
            pictures.set_display_rotation(90)
        if audio:
            sounds = file.add_stream(audio, rate=48000, layout="mono", bit_rate=64000)
        extra = file.add_data_stream(track) if track else None
        for stream in file.streams:
            stream.metadata.update(title=SECRET, handler_name=SECRET)
        for number in range(25):
            if film:
                picture = Image.new("RGB", (64, 48), (200, 10 * number, 40))
                file.mux(pictures.encode(av.VideoFrame.from_image(picture)))
            if audio:
                frame = av.AudioFrame("s16", "mono", 1920)
                frame.planes[0].update(bytes([number]) * frame.planes[0].buffer_size)
                frame.sample_rate, frame.pts = 48000, number * 1920
                file.mux(sounds.encode(frame))
            if extra is not None:
                packet = av.Packet(POSITION.encode())
                packet.stream, packet.pts, packet.dts = extra, number, number
                file.mux(packet)
        for stream in (*file.streams.video, *file.streams.audio):
            file.mux(stream.encode())
    return written.getvalue()


def played(content):
    """The encoded pictures and sound, and how the first picture is turned."""
    with av.open(io.BytesIO(content)) as file:
        packets = [(each.stream.type, bytes(each)) for each in file.demux()]
    with av.open(io.BytesIO(content)) as file:
        turn = next(file.decode(video=0)).rotation if file.streams.video else None
    return [
        b"".join(data for of, data in packets if of == kind) for kind in ("video", "audio")
    ], turn


def leaks(content):
    texts = (SECRET, POSITION)
    return any(text.encode(form) in content for text in texts for form in ("utf-8", "utf-16le"))


@pytest.mark.parametrize(
    "made",
    [
        ("mp4", "libx264", "aac"),
        ("mov", "libx264", "pcm_s16le"),
        ("mpegts", "mpeg2video", "mp2", "klv"),
        ("webm", "libvpx", "libopus"),
        ("avi", "mpeg4"),
        ("asf", "wmv2", "wmav2"),
        ("rm", "rv20"),
        ("mp3", "", "libmp3lame"),
        ("flac", "", "flac"),
        ("ogg", "", "libopus"),
        ("wav", "", "pcm_s16le"),
    ],
    ids=lambda made: made[0],
)
def test_a_recording_is_served_without_its_tags_and_not_encoded_again(archive, client, made):
    original = tagged(*made)
    deliver(archive, {"A1.mp4": original})
    copy = served(archive, client).getvalue()
    assert (leaks(original), leaks(copy)) == (True, False)
    assert played(copy) == played(original)


def test_staff_exports_and_backups_keep_the_original(transactional_db, archive, tmp_path):
    original = tagged("mp4", "libx264")
    deliver(archive, {"A1.mp4": original})
    run("export_records", "museum", "--format=dacatalog", "--output", tmp_path / "export.zip")
    run("backup", tmp_path / "backup.zip")
    (name,) = archive.items()["A1"].properties["media"]
    assert zipfile.ZipFile(tmp_path / "export.zip").read(name) == original
    backup = zipfile.ZipFile(tmp_path / "backup.zip")
    media = [backup.read(each) for each in backup.namelist() if each.startswith("files/media/")]
    assert [each for each in media if each[4:8] == b"ftyp"] == [original]


def photograph(kind):
    exif = Image.Exif()
    exif[ExifTags.Base.Artist] = SECRET
    exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSAreaInformation] = POSITION
    xmp = f'<x:xmpmeta xmlns:x="adobe:ns:meta/">{SECRET}</x:xmpmeta>'.encode()
    tags = {"artist": SECRET} if kind == "TIFF" else {"exif": exif, "xmp": xmp, "comment": SECRET}
    Image.new("RGB", (600, 400), "red").save(written := io.BytesIO(), kind, **tags)
    return written.getvalue()


def test_a_document_loses_its_authors_and_keeps_its_pages_and_bookmarks(archive, client):
    import pikepdf

    with pikepdf.open(io.BytesIO(document((600, 400)))) as pdf:
        pdf.docinfo["/Author"] = SECRET
        pdf.Root.Metadata = pdf.make_stream(f"<x>{SECRET}</x>".encode())
        (page,) = pdf.pages
        note = {"/Subtype": pikepdf.Name.Text, "/T": SECRET, "/Contents": "A note"}
        page.Annots = [pikepdf.Dictionary(note)]
        page.Resources.XObject.image.write(photograph("JPEG"), filter=pikepdf.Name.DCTDecode)
        with pdf.open_outline() as outline:
            outline.root.append(pikepdf.OutlineItem("First", 0))
        pdf.save(original := io.BytesIO(), fix_metadata_version=False)
    deliver(archive, {"A1.pdf": original.getvalue()})
    with pikepdf.open(io.BytesIO(served(archive, client).getvalue())) as pdf:
        pdf.save(plain := io.BytesIO(), compress_streams=False, fix_metadata_version=False)
        assert not leaks(plain.getvalue())
        assert (pdf.Root.Outlines.First.Title, pdf.pages[0].Annots[0].Contents) == (
            "First",
            "A note",
        )
        jpeg = pdf.pages[0].Resources.XObject.image.read_raw_bytes()
    assert (
        Image.open(io.BytesIO(jpeg)).tobytes()
        == Image.open(io.BytesIO(photograph("JPEG"))).tobytes()
    )


@pytest.mark.parametrize("content", [sound(), document()], ids=["sound", "document"])
def test_a_file_without_tags_is_served_itself(archive, client, data_dir, content):
    deliver(archive, {"A1.pdf": content})
    assert served(archive, client).getvalue() == content
    assert not list(data_dir.glob("media/*/*.served"))


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF", "HEIF", "AVIF"])
def test_no_form_of_a_picture_has_its_tags(archive, client, kind):
    assert leaks(photograph(kind))
    deliver(archive, {"A1.jpg": photograph(kind)}, key="image")
    item = archive.items()["A1"]
    (name,) = item.content.images
    addresses = [f"{item.path}images/{name}?size={size}" for size in ("", "thumbnail", "largest")]
    addresses += [f"/iiif/{item.number}/{name}/full/max/0/default.{end}" for end in ("jpg", "png")]
    for address in addresses:
        copy = client.get(address, follow=True).getvalue()
        assert (leaks(copy), dict(Image.open(io.BytesIO(copy)).getexif())) == (False, {}), address


def test_what_an_earlier_release_kept_is_served_alike(transactional_db, archive, client, data_dir):
    deliver(archive, {"A1 踏查.mp4": tagged("mp4", "libx264")})
    (name,) = archive.items()["A1"].properties["media"]
    facts = store.path_of(name, "facts")
    facts.write_text(
        json.dumps({k: v for k, v in json.loads(facts.read_text()).items() if k != "is_bare"})
    )
    for path in [*data_dir.glob("media/*/*.served"), *data_dir.glob("media/*/*.name")]:
        path.unlink()
    assert not leaks(served(archive, client).getvalue())
    run("migrate")
    assert served(archive, client)["Content-Disposition"].endswith(quote("A1 踏查.mp4"))
    again = run_json("import_records", "museum", archive.folder / "box")
    assert outcomes(again) == {"unchanged": 1}


def test_each_record_has_its_own_name_for_a_file(archive, client):
    files = {"scans/A1_地契.PDF": document(), 'A2 "b".pdf': document(), "A3.pdf": sound()}
    deliver(archive, files, keys=("A1", "A2", "A3"))
    assert [served(archive, client, key)["Content-Disposition"] for key in archive.items()] == [
        f"inline; filename*=utf-8''{quote('A1_地契.PDF')}",
        r'inline; filename="A2 \"b\".pdf"',
        'inline; filename="A3.wav"',
    ]


def test_the_name_is_that_of_what_was_published(archive, client):
    discarded = deliver(archive, {"A1-wrong.pdf": document()}, publish=False)["batch"]
    run("discard_batch", discarded)
    for name, publish in (("A1-right.pdf", True), ("A1-waiting.pdf", False)):
        next(archive.folder.glob("box/*.pdf")).unlink()
        deliver(archive, {name: document()}, publish=publish)
    assert served(archive, client)["Content-Disposition"] == 'inline; filename="A1-right.pdf"'
