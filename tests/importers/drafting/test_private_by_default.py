"""What an unedited draft keeps from visitors: unknown fields, and sensitive places."""

import tomllib

import openpyxl
import pytest
from django.core.management import CommandError

from tests.archive import csv_text, run, run_json
from tests.importers.drafting.drafted import lines_of, publish_under_draft

SPECIES = """館號,學名,中文名,保育等級,是否敏感,採集地點,緯度,經度
H1,Paphiopedilum demo,示範蘭,瀕臨絕種,是,示範林道3K岩壁,24.123456,121.234567
H2,Bidens demo,示範草,,否,路旁,24.2,121.3
"""
DARWIN_CORE = """occurrenceID,scientificName,locality,decimalLatitude,decimalLongitude,{flag}
H1,Paphiopedilum demo,cliff at km 3,24.123456,121.234567,{mark}
H2,Bidens demo,roadside,24.2,121.3,
"""


def published(archive, *rows):
    text = rows[0] if isinstance(rows[0], str) else csv_text([r.values() for r in rows], rows[0])
    publish_under_draft(archive, archive.file("a.csv", text))
    return archive.items()


def all_of(item):
    return f"{item.key} {item.content!r}"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("庫位", "祕三層"),
        ("真偽疑義", "祕疑為仿品"),
        ("糾紛", "祕"),
        ("糾紛說明", "祕"),
        ("蟲害等級", "祕"),
        ("藏匿地點", "祕"),
        ("保單號碼", "祕123"),
        ("位置", "祕三層"),
        ("收據", "https://example.org/祕.pdf"),
        ("acquireSource", "祕先生"),
        ("giftSource", "祕先生"),
        ("gossip", "祕 said that it was taken from a temple. Nobody has checked that."),
    ],
)
def test_an_unrecognised_field_is_private_and_masked(archive, field, value):
    item = published(archive, {"編號": "A1", "品名": "壺", field: value})["A1"]
    assert "祕" not in all_of(item)
    draft = tomllib.loads((archive.folder / "mapping.toml").read_text())
    assert [(each["field"], each["reason"]) for each in draft["unmapped"]] == [(field, "internal")]


@pytest.mark.parametrize("known", [{"編號": "A1"}, {"品名": "壺"}])
def test_an_unrecognised_field_is_no_title_or_key(archive, known):
    (item,) = published(archive, known | {"糾紛": "祕密往事", "擺處": "祕3-2"}).values()
    assert "祕" not in all_of(item)


def test_a_column_that_a_workbook_hides_is_private(archive):
    book = openpyxl.Workbook()
    for row in (("編號", "品名", "說明"), ("A1", "壺", "祕")):
        book.active.append(row)
    book.active.column_dimensions["C"].hidden = True
    book.save(archive.folder / "a.xlsx")
    publish_under_draft(archive, archive.folder / "a.xlsx")
    assert "祕" not in all_of(archive.items()["A1"])


def test_the_draft_says_what_it_kept_private_and_how_to_publish_it(archive):
    text = run("suggest_mapping", archive.file("a.csv", '編號,品名,電話,"糾\n紛"\nA1,壺,1,有\n'))
    advice, name = [line for line in text.splitlines() if line.startswith("#")]
    assert "not recognised" in advice
    assert "[[rule]]" in advice
    assert "糾" in name


def test_another_projects_guess_is_no_precedent(archive):
    draft = run("suggest_mapping", archive.file("a.csv", "編號,品名\nA1,壺\n"), "--slug=other")
    rule = '\n[[rule]]\nelement = "description"\nlabel = "糾紛"\nfield = "糾紛"\n'
    run("load_mapping", archive.file("other.toml", draft + rule))
    assert "祕" not in all_of(published(archive, {"編號": "A1", "品名": "壺", "糾紛": "祕"})["A1"])


def test_a_sensitive_row_has_no_point_and_no_locality(archive):
    items = published(archive, SPECIES)
    assert not items["H1"].properties["point"]
    assert "林道" not in all_of(items["H1"])
    assert "description 中文名：示範蘭" in lines_of(items["H1"])
    assert tuple(items["H2"].properties["point"]) == (24.2, 121.3)
    assert items["H2"].content.values_of("coverage") == ["路旁"]


@pytest.mark.parametrize(
    ("flag", "mark"),
    [
        ("informationWithheld", "location sensitive - do not publish"),
        ("dataGeneralizations", "ask first"),
        ("is_sensitive", "maybe"),
        ("protected", "1"),
        ("敏感物種", "待確認"),
        ("保育類", "II"),
        ("備註", "敏感物種"),
        ("備註", "開花，產地請勿公開"),
        ("occurrenceRemarks", "In flower. Sensitive species"),
    ],
)
def test_any_flag_and_any_value_that_is_not_understood_counts(archive, flag, mark):
    items = published(archive, DARWIN_CORE.format(flag=flag, mark=mark))
    assert (items["H1"].properties["point"], "cliff" in all_of(items["H1"])) == (None, False)
    assert items["H2"].properties["point"]
    assert "roadside" in all_of(items["H2"])


@pytest.mark.parametrize("field", ["保護措施", "著作權保護", "protective_cover", "文物保護等級"])
def test_the_care_of_a_thing_is_no_flag(archive, field):
    items = published(archive, {"編號": "A1", "品名": "碑", "地點": "廟埕", field: "加蓋"})
    assert items["A1"].content.values_of("coverage") == ["廟埕"]


@pytest.mark.parametrize(
    ("places", "shown"),
    [
        ({"縣市": "南投縣", "鄉鎮": "祕境鄉", "棲地": "祕谷", "關鍵字": "祕谷"}, ["南投縣"]),
        ({"館號": "H1", "縣市": "南投縣", "地號": "祕段12"}, ["南投縣"]),
        ({"採集地點": "南投縣祕境鄉", "說明": "採自祕谷"}, ["南投縣"]),
        ({"stateProvince": "Nantou", "county": "祕境鄉", "verbatimLocality": "祕谷"}, ["Nantou"]),
        (
            {
                "verbatimCoordinates": "24祕 121祕",
                "habitat": "祕谷",
                "locationID": "祕",
                "原始緯度": "24祕",
            },
            [],
        ),
    ],
)
def test_no_line_tells_more_than_the_county(archive, places, shown):
    (item,) = published(archive, {"學名": "Ficus demo", "敏感": "是"} | places).values()
    assert "祕" not in all_of(item)
    assert item.content.values_of("coverage") == shown


@pytest.mark.parametrize(
    ("flag", "first", "later"),
    [
        ("是否敏感", "", "是"),
        ("是否公開", "", "否"),
        ("不公開", "否", "Y"),
        ("狀態", "已發布", "草稿"),
        ("地點是否公開", "是", "否"),
    ],
)
def test_a_flag_holds_in_a_later_file_though_the_first_marked_no_row(archive, flag, first, later):
    header = ["編號", "品名", "地點", flag]
    assert "A1" in published(archive, csv_text([["A1", "蘭", "路旁", first]], header))
    path = archive.file("b.csv", csv_text([["A2", "草", "祕谷", later]], header))
    run_json("import_records", "museum", path, "--publish")
    assert "祕" not in "".join(map(all_of, archive.items().values()))


def test_a_flag_on_pictures_withholds_only_its_own_rows(archive):
    rows = [
        {"編號": key, "品名": "壺", "圖片": f"https://example.org/{key}.jpg", "圖片是否公開": flag}
        for key, flag in (("A1", "是"), ("A2", "否"), ("A3", ""))
    ]
    items = published(archive, *rows)
    assert [len(item.content.images) for item in items.values()] == [1, 0, 0]


@pytest.mark.parametrize(
    ("flag", "mark"), [("是否敏感", "是"), ("是否公開", "否"), ("private", "1")]
)
def test_a_flag_that_only_a_later_file_has_stops_publishing(archive, flag, mark):
    published(archive, {"編號": "A1", "品名": "蘭", "地點": "路旁"})
    path = archive.file("b.csv", f"編號,品名,地點,{flag}\nA2,草,祕谷,{mark}\n")
    with pytest.raises(CommandError, match=flag):
        run("import_records", "museum", path, "--publish")
    assert list(archive.items()) == ["A1"]


def test_a_later_column_that_is_no_flag_stops_nothing(archive):
    published(archive, {"編號": "A1", "品名": "蘭"})
    path = archive.file("b.csv", "編號,品名,庫位,開放時間,是否敏感\nA2,草,三層,九點,\n")
    run("import_records", "museum", path, "--publish")
    assert list(archive.items()) == ["A1", "A2"]


def test_an_objects_condition_is_no_mark(archive):
    bowl = {"id": "A1", "title": "Bowl", "place": "Tainan", "conservation status": "Good"}
    assert published(archive, bowl)["A1"].content.values_of("coverage") == ["Tainan"]
