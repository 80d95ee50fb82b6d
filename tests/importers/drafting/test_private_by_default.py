"""What an unedited draft keeps from visitors: unknown fields, and sensitive places."""

import json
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
        ("目前地點", "祕三層"),
        ("館藏地點", "祕三層"),
        ("收藏來源", "祕先生"),
        ("收藏", "祕先生"),
        ("典藏日期", "祕1990"),
        ("實際情形", "祕"),
        ("previous_location", "祕 house"),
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
    assert 'not recognised, so it stays private.\n[[unmapped]]\nfield = "糾' in text
    assert "[[rule]]" in text.splitlines()[-1]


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


def tree(archive, document, name="a.json"):
    text = document if isinstance(document, str) else json.dumps(document)
    publish_under_draft(archive, archive.file(name, text))
    return "".join(map(all_of, archive.items().values()))


@pytest.mark.parametrize("flag", [{"public": False}, {"保育等級": "瀕危"}])
def test_no_draft_goes_below_a_level_that_has_a_flag(archive, flag):
    def series(number, place, flags):
        items = [{"id": f"{number}-{n}", "title": f"蘭{n}", "place": place} for n in range(4)]
        return {"id": f"S{number}", "title": f"系列{number}", **flags, "items": items}

    is_open = dict.fromkeys(flag, True if "public" in flag else "否")
    shown = tree(archive, [series(1, "路旁", is_open), series(2, "祕谷", flag)])
    assert "祕" not in shown
    assert archive.items()


@pytest.mark.parametrize(
    "header",
    [
        "id,title,description,name_xqz,address_xqz,description_xqz,place_xqz",
        "id,title,description,kin_name,kin_address,kin_city,kin_description",
    ],
)
def test_a_prefix_or_ending_that_the_title_lacks_marks_a_group(archive, header):
    items = published(archive, f"{header}\nA1,Jar,Blue,祕甲,祕乙,祕丙,祕丁\n")
    assert "祕" not in all_of(items["A1"])


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("遺族", "祕阿土"),
        ("Deed Title", "祕 deed"),
        ("隱私問題", "祕"),
        ("收容日期", "1951/05/01"),
        ("服刑縣市", "臺東縣"),
        ("瑕疵說明", "祕" + "這是一段很長的文字，" * 4 + "。"),
        ("同意書", "祕.jpg"),
        ("限制事項", "聯絡女兒 0912-345-678"),
    ],
)
def test_many_rows_do_not_make_these_public(archive, field, value):
    rows = ({"編號": f"A{n}", "品名": f"壺{n}", field: value} for n in range(10))
    assert value not in "".join(map(all_of, published(archive, *rows).values()))


def test_a_restriction_that_stays_private_is_still_said_to_exist(archive):
    row = {"編號": "A1", "品名": "壺", "授權": "CC0", "使用限制": "洽女兒 0912-345-678"}
    assert published(archive, row)["A1"].properties["licence"] is None


def test_a_mark_far_down_a_column_of_notes_counts(archive):
    rows = [{"編號": f"A{n}", "品名": "蘭", "地點": "路旁", "備註": f"第{n}株"} for n in range(250)]
    rows.append({"編號": "B", "品名": "蘭", "地點": "祕谷", "備註": "敏感物種"})
    assert "祕" not in all_of(published(archive, *rows)["B"])


def test_a_sensitive_rows_link_to_a_map_is_hidden(archive):
    link = "https://example.org/map?q=24.1234,121.2345"
    assert not published(archive, {"編號": "A1", "品名": "蘭", "網址": link, "敏感": "是"})[
        "A1"
    ].content.link


def test_a_flag_may_list_its_choices(archive):
    rows = (
        {"編號": key, "品名": "壺", "是否公開(Y/N)": flag}
        for key, flag in (("A1", "Y"), ("A2", "N"))
    )
    assert list(published(archive, *rows)) == ["A1"]


def test_a_part_that_is_marked_internal_is_hidden(archive):
    rows = "".join(
        f'<品><編號>A{n}</編號><品名>壺</品名><說明>小</說明><說明 type="internal">祕</說明></品>'
        for n in "12"
    )
    assert "祕" not in tree(archive, f"<all>{rows}</all>", "a.xml")


def named_xml(*keys, **more):
    def row(key):
        fields = {"編號": key, "題名": f"壺{key}", **more}
        return "".join(f'<f name="{name}">{text}</f>' for name, text in fields.items())

    return f"<all>{''.join(f'<r>{row(key)}</r>' for key in keys)}</all>"


@pytest.mark.parametrize(
    ("later", "named"), [({"說明": "小", "是否公開": "否"}, "是否公開"), ({"簡介": "小"}, "說明")]
)
def test_a_field_named_by_an_attribute_is_checked_like_any_other(archive, later, named):
    tree(archive, named_xml("A1", "A2", 說明="小"), "a.xml")
    path = archive.file("b.xml", named_xml("A1", "A2", "A3", **later))
    with pytest.raises(CommandError, match=named):
        run("import_records", "museum", path, "--publish")


def test_keys_that_are_data_show_as_makers_and_otherwise_stay_private(archive):
    def film(n):
        return {
            "id": f"F{n}",
            "title": f"片{n}",
            "作者": {f"人{n}": "攝影"},
            "說明": {f"註{n}": "祕"},
        }

    shown = tree(archive, list(map(film, range(6))))
    assert "人3（攝影）" in shown
    assert "祕" not in shown


def test_an_object_in_place_of_a_text_is_not_published_as_that_text(archive):
    tree(archive, [{"id": f"F{n}", "title": f"片{n}", "說明": "小"} for n in range(2)])
    later = [{"id": f"G{n}", "title": f"片{n}", "說明": {f"註201{n}": "祕"}} for n in range(6)]
    run("import_records", "museum", archive.file("b.json", json.dumps(later)), "--publish")
    assert "祕" not in "".join(map(all_of, archive.items().values()))


def test_a_sensitive_site_keeps_its_name(archive):
    (item,) = published(archive, {"遺址名稱": "八仙洞", "地點": "祕谷", "是否敏感": "是"}).values()
    assert (item.content.title, "祕" in all_of(item)) == ("八仙洞", False)
