"""What a visitor sees of small, unfamiliar catalogues under their unedited drafts."""

import json
import tomllib

import openpyxl
import pytest

from importers.drafting.headings import Heading
from tests.archive import csv_text, run
from tests.importers.drafting.drafted import lines_of, publish_under_draft


@pytest.fixture
def drafted(archive):
    """Takes records as dicts, or a file's text, and gives the published records by key."""

    def publish(*records, name="a.csv"):
        if isinstance(records[0], str):
            text = records[0]
        elif name.endswith(".json"):
            text = json.dumps(records)
        else:
            text = csv_text([each.values() for each in records], records[0])
        publish_under_draft(archive, archive.file(name, text))
        return archive.items()

    return publish


def shown(item):
    return "\n".join(line.value for line in item.content.lines)


@pytest.mark.parametrize(
    ("name", "role", "label"),
    [
        ("artistDisplayName", "creator", "作者"),
        ("date_of_creation", "date", "創作日期"),
        ("PlaceOfProduction", "coverage", "創作地點"),
        ("creditline", "source", "來源致謝"),
        ("series_title", "relation", "系列題名"),
        ("materials/name", "format", "材質"),
        ("作者/國籍", "description", "作者國籍"),
        ("修復日期", "date", "修復日期"),
        ("展覽日期", "description", "展覽日期"),
        ("资料类型", "type", "资料类型"),
        ("キーワード", "subject", "關鍵字"),
        ("法量", "format", "法量"),
        ("accession_no", "identifier", "登錄號"),
        ("data/title", "title", "題名"),
        ("artist_birth_date", "other-subject", ""),
        ("artist_id", "not-dc", ""),
        ("imageWidth", "not-dc", ""),
        ("寄贈者住所", "internal", ""),
        ("住持人姓名", "internal", ""),
        ("作者地址", "internal", ""),
        ("lastModified", "internal", ""),
        ("公開日", "internal", ""),
    ],
)
def test_a_name_is_read_word_by_word_with_its_parents(name, role, label):
    assert Heading(name).meaning[:2] == (role, label)


def test_only_the_things_own_name_is_its_title(drafted):
    record = {"id": "A1", "govDeptName": "文資科", "source_name": "縣志", "caseName": "文昌祠"}
    item = drafted(record | {"kinds": [{"name": "寺廟"}], "board": {"name": "甲"}}, name="a.json")[
        "A1"
    ]
    assert item.content.values_of("title") == ["文昌祠"]
    assert "文資科" not in shown(item)


def test_what_describes_the_owner_or_the_office_is_private(drafted):
    secrets = ("所有人名稱", "保管地點", "捐贈者/名稱", "dc.description.provenance", "ownerCount")
    items = drafted({"編號": "A1", "品名": "壺"} | dict.fromkeys(secrets, "密"))
    assert "密" not in shown(items["A1"])


def test_an_address_that_follows_a_donor_is_the_donors(drafted):
    items = drafted({"編號": "A1", "品名": "壺", "捐贈者": "甲", "電話": "1", "地址": "中山路1號"})
    assert "中山路" not in shown(items["A1"])


def test_only_the_things_own_date_is_a_date(drafted):
    dates = {"creation_date": "1917", "accession_date": "1985", "data_date": "2019"}
    more = {"scraped_date": "2020", "created": "2021-03-04T10:11:12Z"}
    item = drafted({"id": "A1", "title": "Poster"} | dates | more)["A1"]
    assert item.content.values_of("date") == ["1917"]


def test_a_real_rights_column_is_the_rights_line_and_a_context_is_ignored(drafted):
    rights = "In copyright. Write to desk@example.org"
    record = {"@context": "https://example.org/c.json", "ownerCount": 3, "rights": rights}
    item = drafted(record | {"id": "A1", "title": "Pot"}, name="a.json")["A1"]
    assert (item.content.values_of("rights"), item.content.link) == ([rights], "")


@pytest.mark.parametrize(
    ("flag", "public", "private"),
    [
        ("是否公開", "是", "否"),
        ("是否公開", "Y", ""),
        ("is_public", "true", "false"),
        ("published", "1", "0"),
        ("非公開", "", "○"),
        ("狀態", "已發布", "草稿"),
        ("公開等級", "公開", "限閱"),
        ("audience", "", "internal"),
    ],
)
def test_a_flag_excludes_rows(drafted, flag, public, private):
    rows = [{"編號": "A1", "品名": "壺", flag: public}, {"編號": "A2", "品名": "杯", flag: private}]
    assert list(drafted(*rows)) == ["A1"]


@pytest.mark.parametrize("flag", ["Is Public Domain", "是否開放參觀", "isHighlight"])
def test_a_flag_of_something_else_excludes_nothing(drafted, flag):
    rows = [{"編號": "A1", "品名": "壺", flag: "true"}, {"編號": "A2", "品名": "杯", flag: "false"}]
    assert len(drafted(*rows)) == 2


def test_an_audience_marks_a_record_or_a_part_of_one(drafted):
    items = drafted(
        "<all><品><編號>A1</編號><品名>壺</品名>"
        '<說明>小</說明><說明 audience="internal">八萬</說明></品>'
        '<品 audience="internal"><編號>A2</編號><品名>杯</品名></品></all>',
        name="a.xml",
    )
    assert (list(items), items["A1"].content.values_of("description")) == (["A1"], ["小"])


def test_what_describes_the_thing_gets_a_label_and_a_point(drafted):
    place = {"地址": "民族路212號", "行政區": "中西區", "latitude": "23.0", "longitude": "120.2"}
    rest = {"建築特色": "三進", "culture": "Han", "byline": "唐 某撰"}
    item = drafted({"編號": "A1", "名稱": "天后宮"} | place | rest)["A1"]
    assert lines_of(item) >= {
        "coverage 地址：民族路212號",
        "coverage 行政區：中西區",
        "description 建築特色：三進",
        "subject 文化：Han",
        "creator 題署：唐 某撰",
    }
    assert tuple(item.properties["point"]) == (23.0, 120.2)


def test_a_nested_id_is_not_the_key_and_the_level_is_stated(drafted, archive):
    makers = [[{"id": f"{n}{m}", "name": "甲"} for m in "ab"] for n in range(2)]
    items = drafted(*({"title": f"壺{n}", "makers": makers[n]} for n in range(2)), name="a.json")
    assert list(items) == ["壺0", "壺1"]
    assert tomllib.loads((archive.folder / "mapping.toml").read_text())["file"] == {"record": "/"}


def test_names_and_days_in_parts_are_put_together(drafted):
    maker = {"artist_first_name": "Ann", "artist_last_name": "Lee"}
    item = drafted({"id": "A1", "title": "Fern", "year": 1990, "month": 5, "day": 11} | maker)["A1"]
    assert lines_of(item) >= {"creator Ann Lee", "date 1990-5-11"}


def test_namesakes_in_a_list_without_numbers_are_told_apart(drafted):
    rows = [{"說明": "", "品名": "壺", "年代": era} for era in ("明", "清")]
    assert len(drafted(*rows)) == 2


@pytest.mark.parametrize("header", ["{品名},編號", "a[1],b/", "@,/", "姓,名,角色", "x,y"])
def test_a_draft_imports_whatever_the_headings(drafted, header):
    width = header.count(",") + 1
    rows = [",".join([f"{word}{n}"] * width) for n, word in enumerate(("茶壺", "茶杯"))]
    assert len(drafted("\n".join([header, *rows]))) == 2


def test_a_workbooks_groups_links_and_hidden_rows(archive):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["文物", None, None, "捐贈者", None])
    sheet.append(["編號", "名稱", "網址", "名稱", "地址"])
    sheet.merge_cells("A1:C1")
    sheet.merge_cells("D1:E1")
    for n in (3, 4, 5):
        sheet.append([f"A{n}", f"茶壺{n}", "詳見", "王甲", "中山路1號"])
        sheet[f"C{n}"].hyperlink = f"https://example.org/{n}"
    sheet.row_dimensions[4].hidden = True
    book.save(archive.folder / "a.xlsx")
    publish_under_draft(archive, archive.folder / "a.xlsx")
    assert archive.values("title") == {"A3": ["茶壺3"], "A5": ["茶壺5"]}
    item = archive.items()["A3"]
    assert item.content.link == "https://example.org/3"
    assert not {"王甲", "中山路1號", "詳見"} & set(shown(item).split())


def test_a_source_that_names_donors_is_private_and_one_that_names_books_is_not(drafted):
    item = drafted({"編號": "A1", "品名": "壺", "來源": "王甲捐贈", "資料來源": "縣志"})["A1"]
    assert item.content.values_of("source") == ["縣志"]


def test_a_flag_on_pictures_keeps_the_records_and_withholds_the_pictures(drafted):
    record = {"編號": "A1", "品名": "壺", "圖片": "https://example.org/1.jpg", "圖片是否公開": "否"}
    assert not drafted(record)["A1"].content.images


def two_rows(field, first, second, title="品名"):
    return {"編號": "A1", title: "甲", field: first}, {"編號": "A2", title: "乙", field: second}


@pytest.mark.parametrize(
    "flag",
    [
        ("開放狀態", "開放", "不開放"),
        ("是否開放", "是", "否"),
        ("使用限制", "公開", "不公開"),
        ("使用限制", "限學術使用", "不予公開"),
        ("處理方式", "", "不公開"),
        ("sk9", "public", "private"),
    ],
)
def test_values_tell_a_flag(drafted, flag):
    assert list(drafted(*two_rows(*flag))) == ["A1"]


@pytest.mark.parametrize(
    "column",
    [
        ("參觀", "開放", "不開放"),
        ("可否入內", "開放", "不開放"),
        ("是否開放", "是", "否", "寺廟名稱"),
        ("電話", "", "不公開"),
        ("作者", "王一", "不公開"),
        ("類型", "", "草稿"),
    ],
)
def test_what_is_closed_may_not_be_the_record(drafted, column):
    assert len(drafted(*two_rows(*column))) == 2


def test_a_list_about_people_keeps_their_lives_private(drafted):
    private = dict.fromkeys(("現居地", "配偶", "病史", "家屬", "藏家"), "祕")
    record = {"編號": "A1", "題名": "礦工", "受訪者": "某甲", "訪談地點": "瑞芳區祕密路5號"}
    text = shown(drafted(record | private)["A1"])
    assert "某甲" in text
    assert "祕" not in text


def test_a_files_name_is_no_subject(archive):
    path = archive.file("export_v2.csv", "編號,品名\nA1,壺\n")
    draft = tomllib.loads(run("suggest_mapping", path))
    assert draft.pop("project")["name"] == "export_v2"
    assert draft["record"]["theme"] == "器物:其他器物"
    assert "export_v2" not in str(draft)


def test_rows_at_zero_leave_the_others_their_points(drafted):
    items = drafted("編號,名稱,WGS84X,WGS84Y\nA1,甲,121.232,24.934\nA2,乙,0,0\n")
    assert list(items["A1"].properties["point"]) == [24.934, 121.232]
    assert not items["A2"].properties["point"]


def test_an_introduction_rights_and_a_numbered_column_are_shown_but_no_office(drafted):
    record = {"編號": "A1", "名稱": "書屋", "intro": "老屋", "headCityName": "某大學總務處"}
    item = drafted(record | {"rights_type": "Public Domain", "底本名1": "文集"})["A1"]
    assert lines_of(item) >= {"description 老屋", "source 底本名：文集"}
    assert "Public Domain" in item.content.values_of("rights")
    assert "總務處" not in shown(item)


@pytest.mark.parametrize(
    ("path", "count"), [("ImageSets.aspx?n=1", 0), ("photo/1.html", 0), ("getImage.php?n=1", 1)]
)
def test_a_web_page_is_no_picture(drafted, path, count):
    item = drafted({"編號": "A1", "品名": "壺", "image_links": f"https://example.org/{path}"})["A1"]
    assert len(item.content.images) == count


def test_a_list_with_years_of_publication_is_of_texts(drafted):
    item = drafted({"編號": "A1", "題名": "文集", "出版年": "1957"})["A1"]
    assert "type 型式：文字" in lines_of(item)


def test_a_repository_shows_a_deposit_only_where_there_is_no_other_date(archive, shared):
    publish_under_draft(archive, shared / "data" / "oai-responses")
    items = archive.items()
    assert set(items["hdl:1765/9"].content.values_of("date")) == {"2001-01-04"}
    lines = {line for item in items.values() for line in lines_of(item) if line.startswith("date")}
    assert "date 入庫日期：2003-07-14" in lines
    assert not any(":" in line for line in lines)


def test_a_japanese_list_shows_its_sights_and_the_titles_reading(drafted):
    record = {"番号": "A1", "よみ": "やまのいせき", "名称": "山野遺跡", "主な見どころ": "石垣"}
    rest = {"時代": "[古墳時代][江戸時代]", "色": "#ff0000", "持ち主": "密", "お問い合わせ先": "密"}
    item = drafted(record | rest)["A1"]
    assert item.content.title == "山野遺跡"
    assert lines_of(item) >= {"title 讀音：やまのいせき", "description 主な見どころ：石垣"}
    assert item.content.values_of("date") == ["古墳時代、江戸時代"]
    assert not {"密", "#ff0000"} & set(shown(item).split())


def test_the_reading_of_an_owners_name_is_not_the_titles(drafted):
    item = drafted({"番号": "A1", "所有者": "山田", "ふりがな": "やまだ", "名称": "壺"})["A1"]
    assert "やまだ" not in shown(item)


@pytest.mark.parametrize(
    "dates",
    [
        {"出版年": "1926-06-05", "出版年(W3CDTF)": "1926"},
        {"eventDate": "1926-06-05", "year": "1926", "month": "6", "day": "5"},
    ],
)
def test_a_date_given_twice_is_shown_once(drafted, dates):
    item = drafted({"id": "A1", "title": "Letter"} | dates)["A1"]
    assert [value for value in shown(item).split() if "1926" in value] == ["1926-06-05"]


def test_a_catalogues_number_is_shown_rather_than_the_databases(drafted):
    (item,) = drafted({"id": "7", "relicNo": "P11-106", "title": "Gate"}).values()
    assert item.content.values_of("identifier") == ["P11-106"]


def test_a_prefix_that_most_names_share_says_nothing(drafted):
    maker = {"avContributor": {"name": "Lin"}, "avFile": "https://example.org/1.mp3"}
    record = {"avIdentifier": "A1", "avTitle": "News", "avDescription": "No description available"}
    item = drafted(record | maker, name="a.json")["A1"]
    assert lines_of(item) >= {"title News", "contributor Lin", "type 型式：聲音"}
    assert not item.content.values_of("description")


def test_a_specimen_shows_its_ranks(drafted):
    ranks = {"phylum": "Chordata", "class": "Aves", "order": "Galliformes", "sex": "female"}
    item = drafted({"catalogNumber": "A1", "scientificName": "Lophura swinhoii"} | ranks)["A1"]
    assert lines_of(item) >= {"subject 門別：Chordata", "subject 綱別：Aves"}
    assert lines_of(item) >= {"subject 目別：Galliformes", "description 性別：female"}
