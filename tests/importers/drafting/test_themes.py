"""A draft's themes are in the site's tree."""

import pytest

from catalog.curating import themes
from tests.archive import codes, csv_text
from tests.importers.drafting.drafted import publish_under_draft

MODS = """<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>港口</title></titleInfo>
<identifier>1</identifier><typeOfResource>still image</typeOfResource></mods>"""


@pytest.fixture
def drafted(archive):
    def themes_of(text, name="a.csv"):
        summary = publish_under_draft(archive, archive.file(name, text))
        assert not codes(summary) & {"unknown-theme", "unknown-code"}
        return list(dict.fromkeys(item.content.themes[0] for item in archive.items().values()))

    return themes_of


def sheet(heading, values, title="品名"):
    rows = [(f"A{n}", f"第{n}件", each) for n, each in enumerate(values * 4)]
    return csv_text(rows, ("編號", title, heading))


@pytest.mark.parametrize(
    ("heading", "values", "expected"),
    [
        ("分類", ["漆器", "玉器"], ["器物:漆器", "器物:玉器"]),
        ("分類", ["瓷器", "鼻煙壺", "青銅器"], ["器物:陶瓷", "器物:其他器物:鼻煙壺", "器物:銅器"]),
        ("類型", ["照片", "地圖", "油畫"], ["檔案:照片", "地圖與遙測:地圖", "書畫:繪畫:油畫"]),
        ("類型", ["藝術類\\書法", "藝術類\\篆刻"], ["書畫:法書", "書畫:篆刻"]),
        ("材質", ["白玉", "青玉"], ["器物:玉器"]),
    ],
)
def test_a_class_goes_to_its_theme(drafted, heading, values, expected):
    assert drafted(sheet(heading, values)) == expected


def test_a_book_about_lacquer_is_a_book(drafted):
    found = drafted(sheet("主題", ["漆器", "建築"], "書名"))
    assert found == ["檔案:圖書:漆器", "檔案:圖書:建築"]


def test_a_draft_chooses_from_the_tree_as_the_site_has_it(archive, drafted):
    themes.add("器物:鼻煙壺")
    themes.move("器物:陶瓷", "工藝:陶藝")
    assert drafted(sheet("分類", ["瓷器", "鼻煙壺"])) == ["工藝:陶藝", "器物:鼻煙壺"]
    assert "陶瓷" not in (archive.folder / "mapping.toml").read_text()


def test_so_does_a_standards_draft(archive, drafted):
    themes.move("檔案:照片", "影像:老照片")
    assert drafted(MODS, "a.xml") == ["影像:老照片"]
    assert "影像:老照片" in (archive.folder / "mapping.toml").read_text()
