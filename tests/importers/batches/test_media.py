"""Sound, film and documents, from a delivery to the public."""

import io
import os
import tomllib
import zipfile

import pytest
from django.core.management import CommandError
from lxml import html
from PIL import Image

from catalog.files.media import store
from catalog.models import Project
from importers.management.commands.verify import problems
from importers.models import Entry
from tests.archive import MAPPING, codes, csv_text, outcomes, problem, row, run, run_json
from tests.recordings import document, film, sound

ROWS = [row("A1", "壺"), row("A2", "杯")]


def naming(template, more=""):
    return MAPPING.replace("[record]", f'[record]\nmedia = "{template}"\n{more}')


def send(*arguments):
    return run_json("import_records", "museum", *arguments, "--publish")


def media(archive, key="A1"):
    return archive.items()[key].properties["media"]


def suffixes(archive, key="A1"):
    return [name.rpartition(".")[2] for name in media(archive, key)]


def test_they_are_served_as_their_content_while_the_record_is_public(archive, client):
    archive.map(naming("{編號}_*"))
    archive.file("box/A1_10.mp3", document())
    archive.file("box/A1_2.pdf", sound())
    archive.file("box/A2_1.mp3", "<html><script>alert(1)</script></html>")
    archive.file("box/A2_2.pdf", '<svg xmlns="http://www.w3.org/2000/svg"><g/><g/></svg>')
    archive.file("box/Z9.wav", sound())
    summary = send(archive.file("box/a.csv", csv_text(ROWS)).parent)
    assert (suffixes(archive), media(archive, "A2")) == (["wav", "pdf"], ())
    assert problem(summary, "bad-media")["count"] == 2
    assert "no-image" not in codes(summary)
    assert problem(summary, "unused-file")["file"] == "box/Z9.wav"

    item, other = archive.items().values()
    heard, read = client.get(f"/api/records/{item.number}").json()["media"]
    response = client.get(read)
    assert (response["Content-Type"], response.getvalue()[:5]) == ("application/pdf", b"%PDF-")
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "object-src 'self'" in response["Content-Security-Policy"]
    assert client.get(heard, headers={"Range": "bytes=8-11"}).getvalue() == b"WAVE"
    assert client.get(heard.replace(item.path, other.path)).status_code == 404
    assert client.get(f"{heard}?size=cover").status_code == 404

    results = client.get("/search").text
    assert results.count('class="kind audio"') == 1
    assert f"{media(archive)[1]}?size=thumbnail" in results
    Project.objects.update(image_size=200)
    for size in ("cover", "thumbnail"):
        assert Image.open(io.BytesIO(client.get(read, {"size": size}).content)).size == (150, 200)
    run("withdraw", "museum", "A1", "--publish")
    assert [client.get(each).status_code for each in (read, f"{read}?size=cover")] == [404, 404]


def test_they_come_later_and_a_damaged_one_replaces_nothing(archive):
    archive.publish(ROWS)
    late = archive.file("late/A1.wav", sound())
    with pytest.raises(CommandError, match="Fill in “Sound, film or PDF”"):
        send(late)
    archive.map(naming("{編號}.wav"), "--publish")
    first = send(late)
    assert outcomes(first) == {"changed": 1}
    kept = media(archive)
    assert "bad-media" in codes(send(archive.file("later/A1.wav", sound(2)[:-99])))
    archive.publish(ROWS)
    assert media(archive) == kept != ()


def test_an_undone_file_does_not_come_back(archive):
    archive.map(naming("{編號}.wav"))
    assert "media-not-found" in codes(archive.publish(ROWS))
    run("undo_batch", send(archive.file("late/A1.wav", sound()))["batch"])
    archive.publish(ROWS)
    assert media(archive) == ()


def test_what_browsers_cannot_play_is_a_download(archive, client):
    archive.map(naming("{編號}.avi"))
    film(archive.file("A1.avi", b""), "mpeg4", "avi")
    assert "unplayable-media" in codes(archive.publish(ROWS))
    path = archive.items()["A1"].path
    assert "<video" not in client.get(path).text
    response = client.get(f"{path}media/{media(archive)[0]}")
    assert response["Content-Disposition"].startswith("attachment")
    assert response.getvalue()[8:11] == b"AVI"


def test_a_field_of_both_is_parted_and_a_sites_page_is_a_link(archive, client):
    archive.map(naming("{說明}", 'image = "{說明}"'))
    links = [f"https://example.org/{name}" for name in ("a.jpg?w=9", "b.mp4", 'watch?v="<b>')]
    archive.publish([row("A1", note="|".join(links))])
    item = archive.items()["A1"]
    assert [*item.content.images, "|", *media(archive)] == [links[0], "|", *links[1:]]
    response = client.get(item.path)
    assert (response.text.count("<video"), response.text.count('preload="none"')) == (1, 1)
    assert 'href="https://example.org/watch?v=&quot;&lt;b&gt;"' in response.text
    assert "media-src 'self' http: https:" in response["Content-Security-Policy"]


def test_a_flattened_delivery_is_found_beside_its_table(archive):
    archive.map(naming("/objects/{編號}.wav"))
    archive.file("box/A1.wav", sound())
    archive.file("box/elsewhere/A2.wav", sound())
    send(archive.file("box/a.csv", csv_text(ROWS)).parent)
    assert (suffixes(archive), suffixes(archive, "A2")) == (["wav"], [])


def test_a_preview_plays_what_is_not_public_yet(archive, admin_client, client):
    archive.map(naming("{編號}.wav"))
    archive.file("A1.wav", sound())
    entry = Entry.objects.filter(batch=archive.stage(ROWS[:1])["batch"]).get()
    page = admin_client.get(f"/staff/projects/museum/entries/{entry.pk}/").text
    (address,) = html.fromstring(page).xpath("//audio/@src")
    assert admin_client.get(address).getvalue() == sound()
    assert admin_client.get(address[:-1]).status_code == 404
    assert client.get(address).status_code == 302


def test_verify_misses_a_lost_one_and_prune_clears_an_unused_one(archive, data_dir):
    archive.map(naming("{編號}.wav"))
    archive.file("A1.wav", sound())
    archive.publish(ROWS)
    unused = store.keep(archive.file("other.wav", sound(2)))
    for path in data_dir.glob("media/*/*"):
        os.utime(path, (0, 0))
    run("prune")
    assert (store.is_kept(media(archive)[0]), store.path_of(unused).exists()) == (True, False)
    run("verify")
    store.path_of(media(archive)[0]).unlink()
    assert [each for each in problems(lambda *_: None) if media(archive)[0] in each]


def test_dacatalog_carries_them_both_ways(archive, tmp_path):
    archive.map(naming("{編號}.wav|https://example.org/a.mp4"))
    archive.file("A1.wav", sound())
    archive.publish(ROWS[:1])
    before, exported = media(archive), tmp_path / "out.zip"
    run("export_records", "museum", "--format=dacatalog", "--output", exported)
    assert zipfile.ZipFile(exported).read(before[0]) == sound()
    archive.slug = "copy"
    draft = run("suggest_mapping", exported, "--slug=copy")
    archive.map(draft.replace('media = "{Multimedia}"', ""))
    run("import_records", "copy", exported, "--publish")
    assert media(archive) == ()
    archive.map(draft, "--publish")
    assert media(archive) == before


@pytest.mark.parametrize(
    ("notes", "files", "drafted"),
    [
        (["", ""], ["A1.mp4", "A2.mp4"], "{編號}.mp4"),
        (["", ""], ["A1_a.mp3", "A2_b.pdf"], "{編號}_*.*"),
        (["tapes/x.wav", "y.mov"], [], "{說明}"),
        (["詳見附件，report.pdf", "另存一份，old.pdf"], ["guide.pdf"], None),
    ],
)
def test_a_draft_finds_them(archive, notes, files, drafted):
    for name in files:
        archive.file(f"box/{name}", sound())
    rows = [row(f"A{number}", f"壺{number}", note=note) for number, note in enumerate(notes, 1)]
    draft = run("suggest_mapping", archive.file("box/a.csv", csv_text(rows)).parent)
    assert tomllib.loads(draft)["record"].get("media") == drafted
