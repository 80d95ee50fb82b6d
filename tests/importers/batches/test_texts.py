"""The text of PDFs and transcripts, from a delivery to the public."""

import json
import subprocess
import tomllib
from unittest.mock import patch

import pytest
from django.core.management import CommandError
from lxml import html

from catalog.files.media import store
from catalog.files.media.text import Text, searched_texts
from catalog.models import Record
from catalog.records.items import public_item
from importers.batches.attachments.texts import TextReader
from importers.batches.inspection import inspect
from importers.management.commands.verify import problems
from importers.models import Batch, Entry
from importers.repairs.upgrading import name_unsearched_documents, prepare_media
from tests.archive import MAPPING, codes, csv_text, outcomes, problem, row, run, run_json
from tests.recordings import document, sound, text_document
from tests.workbench.screens import PROJECT, Screen

ROWS = [row("A1", "訪談"), row("A2", "報告")]
NAMING = MAPPING.replace("[record]", '[record]\nmedia = "{編號}*"')
UNSEARCHED = NAMING.replace("[project]", "[project]\nsearch_documents = false")
SAID = "我小時候住在鹿港，每天早上都跟著阿公去龍山寺，那裏的廟埕很熱鬧"
SRT = f"1\r\n00:12:34,500 --> 00:12:36,000\r\n{SAID}\r\n"
SECRET = text_document("封面", "", "受訪者 0912-345-678\n電話 02-2345-6789 a@example.org")


def deliver(archive, files, *flags, folder="box", rows=ROWS):
    for name, data in (files | ({"a.csv": csv_text(rows)} if rows else {})).items():
        box = archive.file(f"{folder}/{name}", data).parent
    return run_json("import_records", "museum", box, *flags)


def searched(archive, key="A1"):
    texts = searched_texts(archive.items()[key].content)
    return [(each.place, each.text) for text in texts for each in text.passages()]


def last_batch():
    return Batch.objects.latest("id").pk


def publish_as_a_release_did(archive, files):
    with patch.object(TextReader, "add_texts"):
        deliver(archive, files, "--publish")
    for path in store.path_of("00").parents[1].glob("*/*.json"):
        facts = json.loads(path.read_text())
        path.write_text(json.dumps({key: facts[key] for key in facts if key != "passages"}))
        path.with_suffix(".text").unlink()


def test_a_pdf_is_read_once_and_one_without_text_says_so(archive, client):
    archive.map(NAMING)
    pdf = text_document("臺北火\n車站", "", "⼤ 稻 埕")
    summary = deliver(archive, {"A1.pdf": pdf, "A2.pdf": document()}, "--publish")
    assert (searched(archive), searched(archive, "A2")) == ([(1, "臺北火車站"), (3, "大稻埕")], [])
    assert (problem(summary, "no-text")["count"], problem(summary, "no-text")["key"]) == (1, "A2")
    item = archive.items()["A1"]
    assert "大稻埕" not in client.get(item.path, {"text": item.properties["media"][0]}).text
    with patch("subprocess.check_output", side_effect=AssertionError):
        assert outcomes(deliver(archive, {}, "--publish", folder="again")) == {"unchanged": 2}
    Text.of(item.properties["media"][0]).path.unlink()
    assert any("missing" in each for each in problems(lambda *_: None))


def test_a_real_report_and_real_captions(archive, shared):
    archive.map(NAMING)
    folder = shared / "data/documents"
    files = {"A1.pdf": "report-zh.pdf", "A2.zh-TW.vtt": "talk-04.zh-TW.vtt"}
    deliver(archive, {name: (folder / files[name]).read_bytes() for name in files}, "--publish")
    assert any("世界網路基金會" in text for _page, text in searched(archive))
    assert (11.8, "我自己對生酮飲食") in searched(archive, "A2")


@pytest.mark.slow
def test_text_over_a_limit_is_said(archive):
    archive.map(NAMING)
    files = {"A1.pdf": text_document(*["一頁"] * 5001), "A2.txt": "字\n\n" * 50_001}
    summary = deliver(archive, files, "--publish")
    assert "A1.pdf (5,000 / 5,001)" in problem(summary, "text-cut-short")["message"]
    assert "50,000" in problem(summary, "bad-media")["message"]
    assert len(searched(archive)) == 5000


def test_a_pdf_is_kept_if_its_examiner_dies_in_its_text(archive):
    def dying(command, **options):
        examined = subprocess.run(command, stdout=subprocess.PIPE, **options, check=True)
        raise subprocess.CalledProcessError(-11, command, examined.stdout.splitlines()[0])

    archive.map(NAMING)
    with patch("subprocess.check_output", dying):
        summary = deliver(archive, {"A1.pdf": text_document("封面")}, "--publish")
    assert "A1.pdf (0 / 1)" in problem(summary, "text-cut-short")["message"]
    assert (len(archive.items()["A1"].properties["media"]), searched(archive)) == (1, [])


def test_a_record_has_only_so_much_text_searched(archive):
    archive.map(NAMING)
    files = {"A1.pdf": text_document("一二三"), "A1a.txt": "四五六", "A1b.txt": "七八"}
    with patch("importers.batches.attachments.texts.MOST_CHARACTERS_SEARCHED", 5):
        summary = deliver(archive, files, "--publish")
    assert "A1a.txt" in problem(summary, "too-much-text")["message"]
    assert searched(archive) == [(1, "一二三"), (0, "七八")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp950", "utf-16", "utf-16-be"])
def test_transcripts_come_later_in_any_encoding(archive, client, encoding):
    archive.map(NAMING)
    archive.publish(ROWS)
    table = "".join(f"{who}\t{SAID}\n" for who in ("問", "答", "問"))
    files = {"A1.srt": SRT.encode(encoding), "A2.txt": table.encode(encoding)}
    assert outcomes(deliver(archive, files, "--publish", rows=[])) == {"changed": 2}
    assert searched(archive) == [(754.5, SAID)]
    item = archive.items()["A2"]
    assert SAID in client.get(item.path).text
    (address,) = client.get(f"/api/records/{item.number}").json()["media"]
    assert client.get(address).text == table.replace("\t", " ")
    run("undo_batch", last_batch())
    assert (searched(archive), client.get(address).status_code) == ([], 404)


@pytest.mark.parametrize(
    "data", ["", "WEBVTT\n\nNOTE 無", "沒有時間", "<!DOCTYPE html><p>404", bytes(range(256)) * 9]
)
def test_what_is_no_transcript_is_left_out(archive, data):
    archive.map(NAMING)
    assert "bad-media" in codes(deliver(archive, {"A1.srt": data}, "--publish"))
    assert archive.items()["A1"].properties["media"] == ()


def test_records_and_earlier_notes_never_pass_for_transcripts(archive):
    deliver(archive, {"A2.txt": "捐贈者不願具名"}, "--publish")
    archive.map(NAMING, "--publish")
    assert searched(archive, "A2") == []
    deliver(archive, {"A1.txt": csv_text(ROWS[:1])}, "--publish", folder="text", rows=[])
    archive.map(NAMING.replace("{編號}*", "{編號}.txt"), "--publish")
    assert (searched(archive), searched(archive, "A2")) == ([], [(0, "捐贈者不願具名")])


FORM = "登錄表\n編號\nA1\n題名\n木雕\n捐贈者住址\n臺南市民權路一段9號\n"


@pytest.mark.parametrize("pattern", ["{編號}.*", "{編號}.txt"])
def test_a_form_that_is_passed_over_is_not_attached(archive, pattern):
    archive.map(NAMING.replace("{編號}*", pattern))
    summary = deliver(archive, {"A1.txt": FORM}, "--publish")
    assert "A1.txt" in problem(summary, "file-passed-over")["message"]
    assert archive.items()["A1"].properties["media"] == ()
    archive.file("beside/A1.txt", FORM), archive.file("beside/A2.txt", SAID)
    run("import_records", "museum", archive.file("beside/a.csv", csv_text(ROWS)), "--publish")
    assert (searched(archive), searched(archive, "A2")) == ([], [(0, SAID)])


def test_a_file_that_is_attached_is_not_said_to_be_passed_over(archive):
    archive.map(NAMING.replace("{編號}*", "說明.txt"))
    assert "file-passed-over" not in codes(deliver(archive, {"說明.txt": SAID}, "--publish"))
    assert searched(archive) == [(0, SAID)]


@pytest.mark.parametrize("heading", ["題名", "編號"])
def test_one_heading_leaves_prose_a_transcript(archive, heading):
    archive.map(NAMING)
    prose = f"受訪者：林先生\n\n{heading}\n\n談牽罟與烏魚。"
    assert "file-passed-over" not in codes(deliver(archive, {"A1.txt": prose}, "--publish"))
    run("correct", "museum", "A1", "題名", "改", "--publish")
    deliver(archive, {"A2.txt": prose}, "--publish", folder="late", rows=[])
    assert searched(archive)[-1] == searched(archive, "A2")[-1] == (0, "談牽罟與烏魚。")


@pytest.mark.parametrize("pattern", ["{編號}.*", "{編號}.srt"])
def test_captions_that_a_release_passed_over_wait_for_their_own_batch(archive, pattern):
    archive.map(NAMING.replace("{編號}*", pattern))
    with patch("importers.batches.attachments.finder.ImageFinder._locate", return_value=None):
        deliver(archive, {"A1.srt": SRT, "A2.srt": SRT}, "--publish")
    Batch.objects.get().problems.filter(code="unused-file").update(code="file-passed-over")
    assert "text-waits" in codes(run_json("correct", "museum", "A1", "題名", "改", "--publish"))
    run("withdraw", "museum", "A2", "--publish")
    run("reinstate", "museum", "A2", "--publish")
    assert [each.properties["media"] for each in archive.items().values()] == [(), ()]
    deliver(archive, {"A2.srt": SRT}, "--publish", folder="again", rows=[])
    assert (searched(archive), searched(archive, "A2")) == ([], [(754.5, SAID)])
    assert ": 1." in "".join(name_unsearched_documents(lambda *_: None))
    run("read_documents", "museum", "--publish")
    run("correct", "museum", "A1", "題名", "再改", "--publish")
    assert searched(archive) == [(754.5, SAID)]
    assert "No document" in run("read_documents", "museum")


def test_no_word_runs_from_one_speaker_to_the_next(archive, client):
    archive.map(NAMING)
    deliver(archive, {"A1.txt": "他在曬\n鹽\n問：後來呢\n答：不曬了"}, "--publish")
    path = archive.items()["A1"].path
    found = [path in client.get("/search", {"in_text": each}).text for each in ("曬鹽", "鹽問")]
    assert (found, "／" in client.get(path).text.partition("他在曬")[2][:40]) == (
        [True, False],
        False,
    )


def test_the_first_mapping_with_media_takes_earlier_captions(archive):
    deliver(archive, {"A1.srt": SRT}, "--publish")
    archive.map(NAMING, "--publish")
    assert searched(archive) == [(754.5, SAID)]


def test_no_other_batch_brings_out_the_text_of_an_earlier_pdf(archive):
    archive.map(NAMING)
    pdf = text_document("封面")
    publish_as_a_release_did(archive, {"A1.pdf": pdf, "A2.pdf": SECRET})
    assert "text-waits" in codes(run_json("correct", "museum", "A2", "題名", "改", "--publish"))
    deliver(archive, {}, "--publish", folder="rows")
    archive.map(NAMING.replace('field = "題名"', 'template = "{題名}一"'), "--publish")
    assert searched(archive) == searched(archive, "A2") == []
    deliver(archive, {"A1.pdf": pdf}, "--publish", folder="again", rows=[])
    entry = Entry.objects.get(batch=last_batch())
    assert ("added", "searched", "A1.pdf (1 page)") in inspect(entry).differences
    run("correct", "museum", "A1", "題名", "改", "--publish")
    assert searched(archive) == [(1, "封面")]


def test_a_hidden_number_stops_publishing_until_it_is_public(archive, admin_client):
    archive.map(NAMING)
    files = {"A1.pdf": SECRET, "A2.srt": SRT.replace("鹿港", "A 1 2 3 4 5 6 7 8 9")}
    with pytest.raises(CommandError, match=r"0912-345-678.*A1\.pdf, Page 3"):
        deliver(archive, files, "--publish")
    warnings = [each.plain.message for each in Batch.objects.get().problems.all()]
    assert sum("identity number" in each for each in warnings) == 2
    assert ["A1.pdf" in each for each in warnings if "black it out" in each] == [True]
    assert any("A123456789" in each and "A2.srt, 12:34" in each for each in warnings)
    entry = Entry.objects.get(record__key="A1")
    preview = html.fromstring(admin_client.get(f"/staff/projects/museum/entries/{entry.pk}/").text)
    assert "0912-345-678" in preview.find_class("full-text")[0].text_content()
    run("publish_batch", last_batch())
    again = {"A1.pdf": text_document("新版 0912 345 678")}
    assert outcomes(deliver(archive, again, "--publish", folder="b", rows=[])) == {"changed": 1}


def test_a_project_keeps_its_text_out_of_the_search(archive, client):
    archive.map(NAMING)
    deliver(archive, {"A1.srt": SRT}, "--publish")
    archive.map(UNSEARCHED, "--publish")
    assert searched(archive) == []
    assert SAID in client.get(archive.items()["A1"].path).text
    with pytest.raises(CommandError, match="the text of documents"):
        run("undo_batch", last_batch())
    deliver(archive, {"A2.pdf": SECRET}, folder="late", rows=[])
    run("publish_batch", last_batch())
    with pytest.raises(CommandError, match="0912-345-678"):
        archive.map(NAMING, "--publish")


def test_a_held_record_does_not_stay_in_the_search(archive):
    archive.map(NAMING)
    deliver(archive, {"A1.srt": SRT}, "--publish")
    untitled = 'element = "title"\nonly_if = { field = "編號", is = ["A2"] }'
    archive.map(UNSEARCHED.replace('element = "title"', untitled), "--publish")
    assert list(archive.items()) == ["A2"]


def test_kept_files_become_searchable_only_by_a_batch(archive, admin_client):
    archive.map(NAMING)
    publish_as_a_release_did(archive, {"A1.pdf": SECRET, "A2.pdf": document()})
    before = list(Record.objects.values_list("version", "datestamp"))
    assert not list(prepare_media(lambda *_: None))
    assert "read_documents museum" in "".join(name_unsearched_documents(lambda *_: None))
    with pytest.raises(CommandError, match="0912-345-678"):
        run("read_documents", "museum", "--publish")
    assert list(Record.objects.values_list("version", "datestamp")) == before
    assert Batch.objects.latest("id").counts == {"changed": 1, "unchanged": 1}
    entry = Entry.objects.get(outcome="changed")
    preview = html.fromstring(admin_client.get(f"/staff/projects/museum/entries/{entry.pk}/").text)
    assert len(preview.xpath("//table[@class='differences']//tr[@class!='kept']")) == 1
    run("publish_batch", batch := last_batch())
    assert searched(archive)[0] == (1, "封面")
    assert "No document" in run("read_documents", "museum")
    run("undo_batch", batch)
    assert searched(archive) == []


def test_a_librarian_makes_them_searchable_from_the_projects_page(archive, librarian):
    archive.map(NAMING)
    publish_as_a_release_did(archive, {"A1.pdf": text_document("封面")})
    form = Screen.at(librarian, PROJECT).follow("Make the text of earlier PDFs searchable")
    form.press("Make the preview").press("Publish this batch")
    assert searched(archive) == [(1, "封面")]


def test_an_undo_makes_no_text_searchable_unseen(archive):
    archive.map(NAMING)
    publish_as_a_release_did(archive, {"A1.pdf": text_document("封面")})
    with patch.object(TextReader, "add_texts"):
        archive.map(NAMING.replace('field = "題名"', 'template = "{題名}一"'), "--publish")
        remapped = last_batch()
        run("withdraw", "museum", "A2", "--publish")
    run("undo_batch", remapped, "--show-private")
    assert (archive.titles(), searched(archive)) == ({"A1": "訪談"}, [])


def tracks(client, item):
    players = html.fromstring(client.get(item.path).text).xpath("//audio")
    return [
        [(each.get("srclang"), client.get(each.get("src")).text.split()[-1]) for each in found]
        for found in (player.xpath(".//track") for player in players)
    ]


def test_captions_go_with_their_recordings_even_through_an_export(archive, client, tmp_path):
    archive.map(NAMING)
    files = {"A1.wav": sound(1), "A1-2.wav": sound(2)}
    said = {"A1.en.srt": "one", "A1_中文.srt": "一", "A1-2.srt": "二", "A1-3.srt": "三"}
    files |= {name: SRT.replace(SAID, text) for name, text in said.items()}
    deliver(archive, files | {"A1.txt": "問,答\n甲,乙\n丙,丁\n"}, "--publish")
    item = archive.items()["A1"]
    expected = [[("zh-Hant", "一"), ("en", "one")], [(None, "二")]]
    assert tracks(client, item) == expected

    run("export_records", "museum", "--format", "dacatalog", "--output", tmp_path / "out.zip")
    draft = run("suggest_mapping", tmp_path / "out.zip", "--slug", "copy")
    run("load_mapping", archive.file("copy.toml", draft))
    run("import_records", "copy", tmp_path / "out.zip", "--publish")
    copy = public_item(Record.objects.get(project__slug="copy", key="A1").pk)
    assert (copy.properties["media"], tracks(client, copy)) == (item.properties["media"], expected)


def test_every_passage_of_a_long_transcript_can_be_opened(archive, client):
    archive.map(NAMING)
    cues = "".join(f"0:00:{n // 50} --> 0:01:00\n<b>第{n}句<img src=x>\n\n" for n in range(1500))
    deliver(archive, {"A1.wav": sound(), "A1.vtt": f"WEBVTT\n\n{cues}"}, "--publish")
    item = archive.items()["A1"]
    (text,) = searched_texts(item.content)
    first = html.fromstring(client.get(item.path).text)
    (later,) = first.xpath("//a[@class='step']/@href")
    assert "第1499句&lt;img src=x&gt;" in client.get(item.path + later).text
    address = text.address(item.path, 1234, text.passage(1234))
    page = html.fromstring(client.get(address).text)
    assert (
        page.get_element_by_id(address.partition("#")[2]).find("audio").get("src")[-5:] == "#t=24"
    )
    assert "第1234句" in page.find_class("opened")[0].text_content()
    for odd in ("-1", "²", "9" * 5000, "1500"):
        assert client.get(item.path, {"text": text.name, "passage": odd}).status_code == 200


def test_a_draft_names_the_captions_beside_the_films(archive):
    files = {"A1.wav": sound(), "A1.zh-TW.vtt": "WEBVTT", "A1.en.vtt": "WEBVTT", "A2.srt": SRT}
    for name, data in (files | {"a.csv": csv_text(ROWS)}).items():
        box = archive.file(f"box/{name}", data).parent
    media = tomllib.loads(run("suggest_mapping", box, "--slug", "films"))["record"]["media"]
    assert media == ["{編號}.wav", "{編號}.*vtt", "{編號}.srt"]
