"""Text that was read in the wrong encoding is noticed, and stays out of the public catalogue."""

import pytest
from django.core.management import CommandError

from importers.checks.text import garbled_text_in, is_suspect
from importers.models import Batch
from importers.readers.decoding import error_handler
from tests.archive import MAPPING, outcomes, row, run, run_json

GARBLED = "器表\ufffd素"


@pytest.mark.standalone
@pytest.mark.parametrize(
    ("text", "saved_in", "read_in"),
    [
        *(("青花花卉紋大盤", "cp950", wrong) for wrong in ("gb18030", "cp1252", "cp932")),
        ("臺灣府城圖", "cp950", "gb18030"),
        ("玉璧", "cp950", "cp1252"),
        *(("中国社会主义市场经济体制研究", "gb18030", wrong) for wrong in ("cp950", "cp1252")),
        *(("臺灣府城地圖", "utf-8", wrong) for wrong in ("latin-1", "gb18030", "cp950")),
        ("臺灣府城圖", "cp950", "utf-8"),
        ("Société", "utf-8", "cp1252"),
        ("Société", "cp1252", "utf-8"),
    ],
)
def test_the_usual_wrong_readings_are_noticed(text, saved_in, read_in):
    try:
        misread = text.encode(saved_in).decode(read_in, error_handler(read_in))
    except UnicodeError:
        # An import refuses such bytes, so another program must have read them.
        misread = text.encode(saved_in).decode(read_in, "replace")
    assert is_suspect(misread)
    assert any(garbled_text_in(misread))


@pytest.mark.standalone
@pytest.mark.parametrize(
    "text",
    [
        *("狻猊葡萄鏡", "縣妀簋", "饕餮紋觚", "曹纕蘅", "王\ue000明", "中国发展报告"),
        *("銅鐓銎鉞", "狻猊葡萄鏡銅鐓"),
        *("たいわんの絵はがき", "대만 사진", "Тайвань", "Tamás Vásáry", "20°C~30°C", "J·K·Rowling"),
    ],
)
def test_rare_and_foreign_text_is_not_taken_for_garbled(text):
    assert not any(garbled_text_in(text))


def test_publish_stops_at_a_file_read_in_the_wrong_encoding(archive):
    mapping = MAPPING.replace("編號", "id").replace("題名", "title").replace("類別", "kind")
    archive.map(f'{mapping}[file]\nencoding = "gb18030"\n')
    path = archive.file("a.csv", "id,title,kind\nA1,青花花卉紋大盤,瓷器\n".encode("cp950"))
    with pytest.raises(CommandError, match=r"(?s)A1.*looks garbled.*publish_batch"):
        run("import_records", "museum", path, "--publish")
    assert archive.titles() == {}


def test_the_summary_names_the_encoding(archive):
    path = archive.file("a.csv", "編號,題名,類別\nA1,玉璧,玉器\n".encode("cp950"))
    assert "encoding 'cp950'" in run("import_records", "museum", path)
    assert run_json("import_records", "museum", path)["encodings"] == ["cp950"]


def test_garbled_text_that_is_public_already_stops_nothing(archive):
    archive.publish_as_seen([row("A1", note=GARBLED)])
    archive.publish([row("A1", title="")])
    assert outcomes(archive.publish([row("A1", title="新題名", note=GARBLED)])) == {"changed": 1}
    with pytest.raises(CommandError, match="looks garbled"):
        archive.publish([row("A1", title="玉\ufffd", note=GARBLED)])


def test_an_undo_may_bring_garbled_text_back(archive):
    archive.publish_as_seen([row("A1", note=GARBLED)])
    archive.map(MAPPING.replace('field = "說明"', 'template = "註：{說明}"'))
    run("publish_batch", batch := Batch.objects.latest("id").pk)
    run("undo_batch", batch)
    assert archive.values("description") == {"A1": [GARBLED]}
