"""Drafts find parents, levels, albums and the region, and only on evidence."""

import tomllib

import pytest

from tests.archive import csv_text, run
from tests.importers.drafting.drafted import publish_under_draft

NAMES = "梅蘭竹菊松柏荷桂桃柳"


@pytest.fixture
def draft(archive):
    def draft(header, rows):
        path = archive.file("records.csv", csv_text(rows, header))
        return tomllib.loads(run("suggest_mapping", path, "--slug=museum", "--name=館藏"))

    return draft


def placing(document):
    keys = ("parent", "known_as", "within", "order")
    return {key: each for key, each in document["record"].items() if key in keys}


@pytest.mark.parametrize("heading", ["parentid", "Parent ID", "isPartOf", "上層編號", "母件編號"])
def test_a_column_of_parents(draft, heading):
    rows = [(f"A{n}", f"{name}圖", "A0" if n else "") for n, name in enumerate(NAMES)]
    assert placing(draft(("編號", "題名", heading), rows)) == {"parent": f"{{{heading}}}"}


def test_a_parent_that_names_no_row_is_none(draft):
    rows = [(f"A{n}", f"{name}圖", "王大明") for n, name in enumerate(NAMES)]
    assert placing(draft(("編號", "題名", "parent"), rows)) == {}


@pytest.mark.parametrize("of_a_whole", ["", "0", "own"])
def test_untitled_parts_are_published_under_their_wholes_titles(archive, of_a_whole):
    rows = []
    for n, name in enumerate(NAMES):
        rows += [(f"P{n}", f"{name}園明信片", f"P{n}" if of_a_whole == "own" else of_a_whole, "")]
        rows += [(f"P{n}{side}", "", f"P{n}", at) for side, at in (("b", 2), ("a", 1))]
    path = archive.file("cards.csv", csv_text(rows, ("編號", "題名", "parent_id", "頁次")))
    summary = publish_under_draft(archive, path)
    assert {e["code"] for e in summary["problems"]}.isdisjoint({"missing-parent", "doubtful-draft"})
    assert (summary["new"], archive.titles()["P0b"]) == (30, "梅園明信片（2）")


@pytest.mark.parametrize(
    "levels",
    [
        ("全宗", "系列", "卷"),
        ("全宗", "系列", "案卷名"),
        ("全宗名", "副系列", "案名"),
        ("Fonds", "Series", "Folder title"),
    ],
)
def test_levels_go_from_the_outermost_in_whatever_the_columns_order(draft, levels):
    rows = [
        (f"A{n}", f"{name}函", f"{NAMES[n // 2]}案", "總務", "茶行") for n, name in enumerate(NAMES)
    ]
    found = placing(draft(("編號", "題名", *reversed(levels)), rows))
    assert found == {"within": [f"{{{each}}}" for each in levels]}


def test_a_bare_volume_is_no_level_and_a_span_of_years_is_no_path(draft):
    rows = [
        (f"A{n}", f"{name}函", f"Correspondence 192{n // 5}/1930") for n, name in enumerate(NAMES)
    ]
    assert placing(draft(("編號", "題名", "Series"), rows)) == {"within": ["{Series}"]}
    assert placing(draft(("編號", "題名", "卷"), rows)) == {}


def test_the_files_of_a_series_are_shown_and_are_levels(draft):
    files = ("土地", "戶籍", "條約")
    rows = [(f"A{n}", f"{x}函", "總督府", "民政", files[n % 3]) for n, x in enumerate(NAMES)]
    found = placing(draft(("典藏號", "題名", "全宗", "系列", "卷"), rows))
    assert found == {"within": ["{全宗}", "{系列}", "{卷}"]}


@pytest.mark.parametrize("heading", ["系列", "主題", "上層題名"])
def test_a_column_that_repeats_a_wholes_title_is_not_published(archive, client, heading):
    rows = [("F", "機密病歷", "", "機密病歷"), ("S", "內科", "F", "機密病歷")]
    rows += [(f"A{n}", f"{name}函", "S", "機密病歷") for n, name in enumerate(NAMES)]
    path = archive.file("a.csv", csv_text(rows, ("編號", "題名", "上層編號", heading)))
    assert publish_under_draft(archive, path)["new"] == 12
    run("withdraw", "museum", "F", "--publish")
    assert "機密" not in str(client.get("/api/records").json())


def test_neither_a_number_nor_a_private_field_is_a_level(draft):
    rows = [
        (f"A{n}", f"{name}函", "001", f"王先生 0912-345-67{n // 5}") for n, name in enumerate(NAMES)
    ]
    assert placing(draft(("編號", "題名", "全宗", "卷名"), rows)) == {}


@pytest.mark.parametrize(("whole", "leaf"), [("畫{}000", "畫{}00{}"), ("畫{}", "畫{}-{}")])
def test_leaves_whose_numbers_and_titles_open_with_their_albums(archive, client, whole, leaf):
    rows = []
    for n, name in enumerate(NAMES, 11):
        rows += [(leaf.format(n, at), f"{name}譜 第{at}開") for at in (2, 1)]
        rows += [(whole.format(n), f"{name}譜")]
    publish_under_draft(archive, archive.file("a.csv", csv_text(rows, ("編號", "題名"))))
    asked = {"part_of": archive.items()[whole.format(11)].number, "sort": "order"}
    found = client.get("/api/records", asked).json()["results"]
    assert [each["key"] for each in found] == [leaf.format(11, at) for at in (1, 2)]


def test_an_album_with_no_record_is_a_level_but_a_shared_word_is_not(draft):
    def drafted(start):
        return placing(
            draft(("編號", "題名"), [(f"A{n}", f"{start} {x}圖") for n, x in enumerate(NAMES)])
        )

    assert drafted("清人花卉 冊")["within"]["field"] == "題名"
    assert drafted("印度") == {}


TAIWANESE = (
    "Peh8-oe7-ji7 Chhut-si2-soaN3 Nau7-jiat8 Bok8-su Tai5-oan5 Kau3-hoe7 Hak8-hau7 Bun5-hak8"
)
CANTONESE = "gwong2-dung1 heung1-gong2 man4-hok6 si2-gaan3 hok6-haau6 jam2-caa4 sau2-gei1 tin1-hei3"


@pytest.mark.parametrize(
    ("heading", "values", "region"),
    [
        ("羅馬字", TAIWANESE, "taiwan"),
        ("羅馬字", CANTONESE, None),
        ("規格", "A7 A8 B7 A5 E7 I8 O7 U8", None),
        ("地點", "臺南市 鹿港鎮 臺北市 宜蘭縣 新竹市 澎湖縣 花蓮縣 嘉義市", "taiwan"),
        ("地點", "臺南市 鎌倉市 厚木市 京都市 新竹市 橫濱市 東京都 大阪市", None),
    ],
)
def test_the_region_is_taiwan_only_on_evidence(draft, heading, values, region):
    rows = [(f"A{n}", f"{NAMES[n]}圖", each) for n, each in enumerate(values.split())]
    assert draft(("編號", "題名", heading), rows)["project"].get("region") == region
