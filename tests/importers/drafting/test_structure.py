"""The record, title and key that a draft chooses, and what it learns from the values."""

import json
import random
import tomllib

import pytest
from django.core.management import CommandError
from PIL import Image

from importers.drafting.signals import WEIGHTS
from importers.drafting.signals.base import SIGNALS
from tests.archive import codes, csv_text, run, run_json
from tests.importers.drafting.drafted import lines_of, publish_under_draft


@pytest.fixture
def drafted(archive):
    """Publishes one file's text, or several files', and gives the records by key."""

    def publish(text="", name="a.csv", **files):
        for each, content in (
            {name: text} if text else {f"{n}.json": t for n, t in files.items()}
        ).items():
            archive.file(f"in/{each}", content)
        publish.summary = publish_under_draft(archive, archive.folder / "in")
        publish.draft = tomllib.loads((archive.folder / "mapping.toml").read_text())
        return archive.items()

    return publish


def titles(items):
    return [item.content.title for item in items.values()]


def test_every_signal_has_weights_and_every_weight_a_signal():
    others = {"start", "title_trial", "key_trial", "level_trial", "kind"}
    assert {each.__name__ for each in SIGNALS} == WEIGHTS.keys() - others


@pytest.mark.parametrize("count", [1, 3])
def test_the_title_beside_a_larger_inner_object_makes_the_outer_the_record(drafted, count):
    def record(number):
        inner = {"Description": "一張老照片。", "createOrgName": "示範文化局", "dates": "1931"}
        inner |= {"size": "9x12cm", "mediaType": "照片", "city": "宜蘭縣", "language": "中文"}
        return json.dumps({"Id": f"A{number}", "Title": f"渡船頭{number}", "Extra": inner})

    items = drafted(**{f"r{n}": record(n) for n in range(count)})
    assert titles(items) == [f"渡船頭{n}" for n in range(count)]
    assert lines_of(items["A0"]) >= {"description 一張老照片。", "date 1931", "type 型式：靜態圖像"}


def test_a_named_list_is_not_one_record(drafted):
    rows = [{"name": f"碑{n}", "description": "石碑"} for n in "甲乙丙丁"]
    assert len(drafted(json.dumps({"title": "碑碣總目", "id": "L1", "items": rows}), "a.json")) == 4


def test_the_records_are_found_beside_a_larger_list(drafted):
    facets = [{"code": f"c{n}", "hits": n, "kind": "tag"} for n in range(30)]
    found = [{"id": f"A{n}", "title": f"Bridge {n}", "creator": "Lin"} for n in range(3)]
    assert list(drafted(json.dumps({"facets": facets, "found": found}), "a.json")) == [
        "A0",
        "A1",
        "A2",
    ]


def test_xml_fields_are_named_by_an_attribute(drafted):
    def row(key, title, is_public):
        fields = {"Number": key, "Title": title, "Donor": "祕", "xq": "祕", "是否公開": is_public}
        atoms = (f'<atom name="{name}" size="s">{text}</atom>' for name, text in fields.items())
        return f"<tuple>{''.join(atoms)}</tuple>"

    items = drafted(f"<table>{row('A1', 'Hawk', '是')}{row('A2', 'Owl', '否')}</table>", "a.xml")
    assert (list(items), titles(items)) == (["A1"], ["Hawk"])
    assert "祕" not in repr(items["A1"].content)
    assert "unlisted-field" not in codes(drafted.summary)


def test_json_fields_are_named_by_a_label(drafted):
    def record(n):
        pairs = {"題名": f"地契{n}", "作者": "王甲", "捐贈者": "祕"}
        return {"id": f"A{n}", "metadata": [{"label": k, "value": v} for k, v in pairs.items()]}

    item = drafted(json.dumps([record(1), record(2)]), "a.json")["A2"]
    assert lines_of(item) >= {"title 地契2", "creator 作者：王甲"}
    assert "祕" not in repr(item.content)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "place_name,place_mean\n廟東,位在廟的東側，因而得名。\n竹圍,四周種滿竹子。",
            ["廟東", "竹圍"],
        ),
        (
            "所在地,主銘文,紀年銘\n甲村,妙法守護,明治十七年二月\n丙村,金神,明治十六年三月",
            ["妙法守護", "金神"],
        ),
        (
            "id,description_chi\np1,工人在碼頭卸貨。天氣晴。\np2,學生升旗。",
            ["工人在碼頭卸貨", "學生升旗"],
        ),
        ("id,caption\np1,Mr. Lin at 3.5 km. Taken from a boat.", ["Mr. Lin at 3.5 km"]),
        (
            "館號,學名,科名,屬名\nH1,Ficus demo,桑科,榕屬\nH2,,茶科,山茶屬\nH3,,樟科,",
            ["Ficus demo", "山茶屬", "樟科"],
        ),
        (
            "id,title,description\n1,IMG_001,渡船頭的黃昏\n2,IMG_002,糖廠煙囪",
            ["渡船頭的黃昏", "糖廠煙囪"],
        ),
        (
            "id,title,subtitle\n1,老照片,渡船頭\n2,老照片,糖廠\n3,老照片,廟會",
            ["渡船頭", "糖廠", "廟會"],
        ),
        (
            "ID,タイトル,巻・号\n1,報告書,第1集\n2,報告書,第2集\n3,報告書,",
            ["報告書 第1集", "報告書 第2集", "報告書"],
        ),
    ],
)
def test_the_title(drafted, text, expected):
    assert titles(drafted(text)) == expected


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (
            "SSID,Title,Media URL\n101,Harbour,https://example.org/1\n102,Bridge,https://example.org/2",
            "101 102",
        ),
        (
            "台帳ID,管理対象ID,名称\n101,0001,主屋\n101,0002,主屋\n102,0001,土蔵",
            "101-0001 101-0002 102-0001",
        ),
        ("編號,題名,高度\n,,(cm)\nA001,茶罐,12.5\nA002,茶壺,8", "A001 A002"),
        ("序號,登錄號,品名\n1,T7,壺\n2,T3,杯", "T7 T3"),
        (
            "id,title,url\n7,Jar,https://example.org/1\n7,Cup,https://example.org/2",
            "https://example.org/1 https://example.org/2",
        ),
    ],
)
def test_the_key(drafted, text, keys):
    assert list(drafted(text)) == keys.split()
    assert "doubts" not in drafted.draft


def test_a_running_number_is_a_doubt_that_stops_publishing_once(archive):
    path = archive.file("a.csv", "序號,品名\n1,壺\n2,杯\n")
    archive.map(run("suggest_mapping", path, "--slug=museum"))
    with pytest.raises(CommandError, match="lasting number"):
        run("import_records", "museum", path, "--publish")
    assert not archive.items()
    run("publish_batch", run_json("import_records", "museum", path)["batch"])
    later = archive.file("b.csv", "序號,品名\n1,碗\n2,壺\n3,杯\n")
    summary = run_json("import_records", "museum", later, "--publish")
    assert (summary["new"], "doubtful-draft" in codes(summary)) == (1, True)


def test_answers_clear_the_doubts(archive):
    path = archive.file("a.csv", "序號,品名,窯況\n1,壺,柴燒\n2,杯,電窯\n")
    answers = ("--key=序號", "--kind=photograph", "--public=窯況")
    archive.map(run("suggest_mapping", path, "--slug=museum", *answers))
    assert "doubtful-draft" not in codes(run_json("import_records", "museum", path, "--publish"))
    assert lines_of(archive.items()["2"]) >= {"description 窯況：電窯", "type 型式：靜態圖像"}
    with pytest.raises(CommandError, match="no field “名”"):
        run("suggest_mapping", path, "--title=名")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("電話,捐贈者\n02-2345-6789,王甲\n", "look private: 電話、捐贈者"),
        ("id,temp,rain\n1,20.5,3\n2,21.5,0\n", "hold no names: id、temp、rain"),
        ("編號,品名\n", "no records"),
    ],
)
def test_a_file_that_cannot_be_drafted_says_why(archive, text, cause):
    with pytest.raises(CommandError, match=cause):
        run("suggest_mapping", archive.file("a.csv", text))


def test_separators_placeholders_and_the_kind_are_learned(drafted):
    items = drafted(
        "編號,題名,出版者,關鍵字,主題,類型,作者\n"
        "A1,渡船頭,–,老街 / 河港,空間、地域與遷徙,照片,林甲/ 蔡乙\n"
        "A2,茶壺,示範社,茶,生物、生態與環境,器物,林丙\n"
        "A3,廟會,示範社,廟,藝術與人文,照片,林丁\n"
    )
    content = items["A1"].content
    assert content.values_of("subject") == ["老街", "河港", "空間、地域與遷徙"]
    assert content.values_of("creator") == ["林甲", "蔡乙"]
    assert "–" not in content.values_of("publisher")
    assert (content.values_of("type"), content.themes) == (["照片", "靜態圖像"], ("檔案:照片",))
    assert items["A2"].content.values_of("type") == ["器物", "實體物件"]


@pytest.mark.parametrize(
    ("columns", "values", "shown", "absent"),
    [
        ("Provider,Required Statement", "Demo Institute,By Demo", "rights By Demo", ""),
        ("Provider", "Demo Institute", "rights 典藏單位：Demo Institute", ""),
        ("Attribution", "Painter {}", "creator 作者：Painter 1", "典藏單位：Painter"),
        ("Attribution", "© Studio {}", "rights 典藏單位：© Studio 1", "creator"),
        ("school", "第{}大學", "publisher 學校：第1大學", "風格"),
        ("應用限制", "禁止翻拍", "rights 應用限制：禁止翻拍", "description"),
        (
            "Transcription - Original Language",
            "The new bridge",
            "description 內文：The new bridge",
            "language",
        ),
        ("提供方式/地點,県", "線上閱覽,山形県", "coverage 県：山形県", "線上閱覽"),
        ("所在地,Address", "港町{},港町{}", "coverage 所在地：港町1", "地址"),
        ("本件日期,本卷日期", ",1945/11/12", "date 本卷日期：1945/11/12", ""),
        ("本件日期,本卷日期", "1946/07/16,1945/11/12", "date 本件日期：1946/07/16", "本卷"),
    ],
)
def test_a_field_is_what_its_values_show(drafted, columns, values, shown, absent):
    rows = (f"A{n},題{n},{values.replace('{}', str(n))}" for n in (1, 2))
    lines = lines_of(drafted("\n".join([f"編號,題名,{columns}", *rows]))["A1"])
    assert shown in lines
    assert not (absent and absent in " ".join(lines))


@pytest.mark.parametrize(
    ("heading", "dates", "year"),
    [
        ("日期", "101/05/25 089/10/21", 2012),
        ("date", "104/03/15 99/1/2", 2015),
        ("年度", "89 101", 2000),
        ("year", "114 113", 2025),
        ("日期", "0891021 1010525", 2000),
        ("日期", "1931/05/25 1932/01/01", 1931),
    ],
)
def test_the_calendar_is_learned(drafted, heading, dates, year):
    rows = [(f"A{n}", "照片", date) for n, date in enumerate(dates.split())]
    assert drafted(csv_text(rows, ["編號", "題名", heading]))["A0"].content.years == (year, year)


@pytest.mark.parametrize(
    ("headings", "first", "point"),
    [
        (["TWD97_X", "TWD97_Y"], ["302500", "2770500"], (25.042, 121.520)),
        (["X坐標", "Y坐標"], ["302500", "2770500"], (25.042, 121.520)),
        (["TWD67X", "TWD67Y"], ["302500", "2770500"], (25.040, 121.528)),
        (["緯度", "經度"], ["22°59'51\"N", "東經120度12分09秒"], (22.998, 120.203)),
        (["緯度", "經度"], ["120.2", "23.1"], (23.1, 120.2)),
    ],
)
def test_a_point_is_learned_and_an_odd_value_costs_its_own_row(drafted, headings, first, point):
    rows = [["A1", "碑", *first], ["A2", "橋", f"約{first[0]}", first[1]]]
    items = drafted(csv_text(rows, ["編號", "名稱", *headings]))
    assert tuple(items["A1"].properties["point"]) == pytest.approx(point, abs=0.001)
    assert not items["A2"].properties["point"]


def test_geojson_gives_points_but_not_for_areas(drafted):
    def feature(name, kind, coordinates):
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}

    features = [feature("竹圍", "Point", [120.2, 23.1]), feature("竹圍", "Point", [120.3, 23.2])]
    features.append(feature("草埤", "Polygon", [[[120.1, 23.0], [120.2, 23.0], [120.1, 23.1]]]))
    items = drafted(
        json.dumps({"type": "FeatureCollection", "name": "地名", "features": features}), "a.geojson"
    )
    assert [item.properties["point"] for item in items.values()] == [
        (23.1, 120.2),
        (23.2, 120.3),
        None,
    ]


@pytest.mark.parametrize(
    ("value", "files"),
    [
        ("a.jpg、b.jpg", ["a.jpg", "b.jpg"]),
        ("a.jpg, b c.jpg", ["a.jpg", "b c.jpg"]),
        ("scan7", ["scan7.jpg"]),
        ("", ["photos/A1/01.jpg", "photos/A1/02.png"]),
    ],
)
def test_delivered_pictures_are_found(archive, drafted, value, files):
    for shade, name in enumerate(files):
        Image.new("L", (8, 8), shade * 90).save(archive.file(f"in/{name}", b""))
    item = drafted(csv_text([["A1", "廟門", value]], ["編號", "題名", "圖檔"]))["A1"]
    assert len(item.content.images) == len(files)


@pytest.mark.parametrize(
    ("value", "count"),
    [
        ("https://example.org/1a.jpg / https://example.org/1b.jpg", 2),
        ("https://example.org/iiif/1/full/200,/0/default.jpg", 1),
        ("https://example.org/wiki/File:a.jpg", 0),
    ],
)
def test_pictures_on_the_web(drafted, value, count):
    item = drafted(csv_text([["A1", "廟門", value]], ["編號", "題名", "写真"]))["A1"]
    assert len(item.content.images) == count


@pytest.mark.parametrize(("own", "shared"), [(0, 3), (300, 120)])
def test_a_picture_that_many_rows_share_is_a_placeholder_and_a_doubt(drafted, own, shared):
    numbers = [*range(1, own + 1), *[0] * shared]
    rows = [
        (f"A{at}", f"壺{at}", f"https://example.org/GetImage?ImageId={n}")
        for at, n in enumerate(numbers)
    ]
    items = drafted(csv_text(rows, ["編號", "品名", "圖片"]))
    assert sum(bool(item.content.images) for item in items.values()) == own
    assert f"no picture. Rows that have it: {shared}." in drafted.draft["doubts"][0]


def test_every_part_of_a_draft_has_a_reason(archive):
    text = run(
        "suggest_mapping", archive.file("a.csv", '編號,品名,電話,"a\nb","a\nc"\nA1,壺,1,甲,甲\n')
    )
    lines = text.splitlines()
    starts = [at for at, line in enumerate(lines) if line.startswith(("[[", "key =", "theme ="))]
    assert len(starts) == 12
    assert all(
        lines[at - 1].startswith(("#: Sure: ", "#: Likely: ", "#: Unsure: ")) for at in starts
    )


def test_no_sort_of_value_makes_an_unknown_field_public(drafted):
    chance = random.Random(21)
    heads = [
        "",
        "說明",
        "地點",
        "來源",
        "人",
        "名稱",
        "摘要",
        "等級",
        "Text",
        "Place",
        "Description",
    ]
    sorts = [
        "祕{}",
        "祕" + "這是一段很長的文字，" * 5 + "第{}句。",
        "https://example.org/祕{}.pdf",
        "祕甲",
        "祕-{}",
    ]
    header = [("gossip" if head.isascii() and head else "糾紛") + head for head in heads]
    header = [f"{name}{n}" for name in header for n in range(1, 4)]
    columns = [chance.choice(sorts) for _name in header]
    rows = [[f"A{n}", f"壺{n}", *(each.format(n) for each in columns)] for n in range(12)]
    items = drafted(csv_text(rows, ["編號", "品名", *header]))
    assert len(items) == 12
    assert "祕" not in "".join(repr(item.content) for item in items.values())


@pytest.mark.parametrize(
    ("heading", "dates"), [("昭和年", "10 12"), ("年代", "80年代 90年代"), ("年代", "188 150")]
)
def test_a_small_year_is_not_always_the_republics(drafted, heading, dates):
    drafted(
        csv_text(
            [(f"A{n}", "照片", e) for n, e in enumerate(dates.split())], ["編號", "題名", heading]
        )
    )
    assert "calendar" not in drafted.draft["record"]


def test_the_zone_of_a_grid_follows_the_county(drafted):
    rows = [
        ("A1", "碑", "臺北市中正區金門街1號"),
        ("A2", "橋", "臺北市金門街2號"),
        ("A3", "井", "澎湖縣馬公市"),
    ]
    items = drafted(
        csv_text([(*e, 302500, 2770500) for e in rows], ["編號", "名稱", "地址", "X", "Y"])
    )
    assert round(items["A1"].properties["point"][1], 1) == 121.5
    assert not items["A3"].properties["point"]


def test_fractions_of_a_picture_are_no_point(drafted):
    assert not drafted("編號,名稱,X,Y\nA1,碑,0.3052,0.8056\n")["A1"].properties["point"]


def test_a_title_may_be_a_number(drafted):
    assert titles(drafted("編號,題名,類型\nA1,1984,小說\nA2,2046,小說\nA3,228,小說")) == [
        "1984",
        "2046",
        "228",
    ]


def test_a_later_kind_goes_under_the_usual_theme(archive, drafted):
    drafted("編號,題名,類型\nA1,渡口,照片\nA2,糖廠,照片\nA3,堡圖,地圖\n")
    run(
        "import_records",
        "museum",
        archive.file("b.csv", "編號,題名,類型\nB1,廟會,底片\n"),
        "--publish",
    )
    themes = {key: item.content.themes for key, item in archive.items().items()}
    assert (themes["A3"], themes["B1"]) == (("地圖與遙測:地圖",), ("檔案:照片:底片",))


@pytest.mark.parametrize(
    ("names", "expected"),
    [(("大稻埕", "臺南車站"), ["大稻埕", "臺南車站"]), (("a.jpg", "b.jpg"), ["街景", "車站前"])],
)
def test_a_photographs_name_is_its_title_unless_it_names_a_file(drafted, names, expected):
    text = "照片編號,照片名稱,照片說明\nP1,{},街景\nP2,{},車站前\n".format(*names)
    assert titles(drafted(text)) == expected


def test_a_volume_that_never_differs_is_no_part_of_the_title(drafted):
    assert titles(drafted("id,title,volume\na1,Poems,0\na2,Poems,0\na3,Poems,0\n")) == ["Poems"] * 3


@pytest.mark.parametrize("heading", ["yearofinstallation", "issue_date"])
def test_a_date_under_a_heading_of_several_words(drafted, heading):
    assert drafted(f"id,title,{heading}\na1,Rain,1968\n")["a1"].content.years == (1968, 1968)


@pytest.mark.parametrize("envelope", ["PPO-Data", "objectRecord"])
def test_an_envelope_may_have_a_name_of_its_own(drafted, envelope):
    inner = "<metadata><{0}><id>{1}</id><title>{2}</title></{0}></metadata>".format
    records = (f"<record>{inner(envelope, *each)}</record>" for each in [(7, "Mill"), (9, "Dam")])
    assert titles(drafted(f"<list>{''.join(records)}</list>", "a.xml")) == ["Mill", "Dam"]


def test_an_address_that_says_its_district_itself_has_it_once(drafted):
    streets = ["臺北市大安區基隆路4號", "臺北市場街1號", "和平東路2號", "新生南路3號", "臺北路5號"]
    place = {"cityName": "臺北市", "distName": "大安區"}
    rows = [
        {"id": f"A{n}", "name": "宅", "addresses": [place | {"address": street}]}
        for n, street in enumerate(streets)
    ]
    shown = [item.content.values_of("coverage") for item in drafted(a=json.dumps(rows)).values()]
    assert shown == [streets[:1], *([f"臺北市大安區{street}"] for street in streets[1:])]
