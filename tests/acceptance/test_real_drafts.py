"""Each real catalogue that follows no library standard, published under its draft."""

import csv
from itertools import islice

import lxml.html
import pytest

from tests.archive import codes, csv_text
from tests.importers.drafting.drafted import lines_of, publish_under_draft

pytestmark = pytest.mark.slow


@pytest.fixture
def publish(archive, shared):
    def publish(pattern, *, rows=None, edit=str):
        """Gives the records by title. `rows` takes only the top of a CSV file."""
        (path,) = (shared / "data").glob(pattern)
        if rows:
            with path.open(encoding="utf-8-sig", newline="") as file:
                header, *top = islice(csv.reader(file), rows + 1)
            path = archive.file("top.csv", csv_text(top, header))
        summary = publish_under_draft(archive, path, edit)
        assert not codes(summary) & {"raw-structure", "missing-field", "duplicate-key"}
        return {item.content.title: item for item in reversed(archive.items().values())}

    return publish


def text_of(item):
    return "\n".join(lines_of(item))


def test_the_palace_museum(publish):
    item = publish("palace-museum/d09*", rows=20)["剔黑花鳥紋盤"]
    assert lines_of(item) >= {"identifier 編號：購漆000011", "subject 分類：漆器"}
    assert "/Collection/" in item.content.link
    assert "/Image/" in item.content.images[0]


def test_the_ministry_of_culture(publish):
    item = publish("culture-ministry/d41*", rows=20)["銀鼎（鏡框）"]
    assert lines_of(item) >= {"type 類型：工藝文物類", "rights 典藏單位：國立中正紀念堂管理處"}
    assert item.content.values_of("publisher") == ["國立中正紀念堂管理處"]
    assert item.content.link
    assert item.content.images


def test_the_taigi_catalogue_once_its_author_is_named(publish):
    def name_the_author(draft):
        listed = '[[unmapped]]\nfield = "hlchokchia"\nreason = "internal"'
        return draft.replace(listed, '[[rule]]\nelement = "creator"\nfield = "hlchokchia"')

    item = publish("taigi-literature/pbk.xls", edit=name_the_author)["白話字e5利益"]
    assert lines_of(item) >= {"creator 葉牧師", "date 年代：1885"}


def test_the_buddhist_canon(publish):
    item = publish("buddhist-canon")["長阿含經"]
    assert lines_of(item) >= {"creator 【後秦 佛陀耶舍共竺佛念譯】", "type 型式：文字"}


def test_the_book_list(publish):
    assert lines_of(publish("book-list")["青銅葵花"]) >= {
        "identifier 編號：C0001",
        "type 型式：文字",
    }


def test_the_monuments(publish, client):
    item = publish("monuments/*.csv")["嘉義火車站"]
    assert item.content.values_of("title") == ["嘉義火車站"]
    assert lines_of(item) >= {"subject 分類：縣(市)定古蹟", "type 類型：車站"}
    assert item.content.values_of("coverage") == ["嘉義市西區中山路528號"]
    assert item.content.link.startswith("http://nchdb.boch.gov.tw/")
    assert [round(each) for each in item.properties["point"]] == [23, 120]
    assert not any(text in text_of(item) for text in ("[{", "<a", "2788225", "文化資產科"))
    assert item.properties["places"] == ("嘉義市:西區",)
    counties = lxml.html.fromstring(client.get("/map").text).xpath("//svg/a/title/text()")
    assert {"臺北市：205", "臺南市：141"} <= set(counties)


def test_json_keyed_by_id(publish):
    item = publish("nested-json/A.json")["新譯大方廣佛華嚴經音義"]
    assert item.key == "A1057"
    assert lines_of(item) >= {"creator 題署：唐 慧菀述", "date 朝代：唐", "subject 分類：事彙部類"}
    assert "textbody" not in text_of(item)


def test_the_carnegie_museum(publish, archive):
    publish("nested-json/cmoa")
    items = archive.items()
    item = items["2005.56.A-.C"]
    assert len(items) == 105
    assert item.content.values_of("title") == ["Untitled (05.1)"]
    assert item.content.values_of("creator") == ["Uta Barth"]
    assert item.content.values_of("date") == ["2005"]
    assert not any(text in text_of(item) for text in ("Not on View", "Bonakdar", "cmoa:"))


def test_the_workbook_with_four_rows_of_headings(publish):
    items = publish("workbooks")
    item = items["『亜細亜大観』 第1冊"]
    assert (len(items), item.key, len(item.content.images)) == (16, "001", 1)
    assert "rights 典藏單位：東洋文庫" in lines_of(item)


def test_the_jades(archive, shared):
    for name in ("jades_meta.csv", "jade024_00.jpg", "jade024_01.jpg"):
        archive.file(f"in/{name}", (shared / "data/jades" / name).read_bytes())
    publish_under_draft(archive, archive.folder / "in")
    assert archive.items()["古玉1863"].properties["licence"].code == "by"
    item = archive.items()["古玉3165"]
    assert item.content.title.startswith("青玉雙耳碗")
    assert lines_of(item) >= {"date 1770", "type 英文類型：bowl with handles"}
    assert len(item.content.images) == 2


def test_the_collection_with_media(publish):
    items = publish("media")
    (item,) = [each for each in items.values() if each.key == "demo_001"]
    assert lines_of(item) >= {"date 1910", "coverage 地點：Moscow, Idaho", "subject campuses"}
    assert "creativecommons.org" in " ".join(item.content.values_of("rights"))
    assert item.properties["licence"].uri == "http://creativecommons.org/publicdomain/mark/1.0/"
    assert len(item.content.images) == 1
    assert not any("<a" in text_of(each) for each in items.values())
