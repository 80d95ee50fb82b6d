import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.derived.licences.kinds import CONDITIONS, STATEMENTS
from catalog.derived.licences.reading import licence_of, reuse_of
from tests.catalogue import content

pytestmark = pytest.mark.standalone

CC = "http://creativecommons.org/licenses/"
# A text is one line, a pair is a label and a value, and a list is several lines.
READINGS = {
    "by": [
        *("CC BY", "cc-by", "CCBY4.0", "CC_BY_4.0", "ＣＣ　ＢＹ", "NPMT CC-BY-4.0", "姓名標示"),
        *("創用CC「姓名標示」授權", "創用 CC 姓名標示 4.0 國際", "知识共享署名 4.0 国际许可协议"),
        *("Creative Commons Attribution 4.0 International License", "Attribution 3.0 Unported"),
        *(
            "クリエイティブ・コモンズ 表示 4.0 国際",
            "© 2020 The Museum. CC BY 4.0. Some rights reserved.",
        ),
        *(
            "Except where otherwise noted, this work is licensed under CC BY 4.0",
            "圖片及文字採 CC BY",
        ),
        *(
            "CC BY 4.0，無須申請，不限用途",
            "Metadata: CC0; images: CC BY",
            "文字 CC0 圖片 CC BY 4.0",
        ),
        *("CC0 (metadata), CC BY (images)", "Not in the public domain. CC BY 4.0"),
        *(
            "Images may be used under CC BY 4.0",
            "本著作係採用創用 CC 姓名標示 3.0 台灣 授權條款授權.",
        ),
        ("創用CC", "表示"),
        ("授權", "姓名標示"),
        ("CC BY 4.0", "示範博物館"),
        [("版權所有", "示範博物館"), "CC BY"],
        [("後設資料", "CC0"), ("圖片", "CC BY")],
        ["CC0", "CC BY"],
    ],
    "by-sa": [
        "CC BY-SA 3.0",
        "姓名標示─相同方式分享",
        "表示 - 継承 2.1 日本",
        "Attribution-Share Alike",
    ],
    "by-nd": ["CC BY ND", "Attribution-NoDerivs", "表示-改変禁止", ["CC BY-SA", "CC BY-ND"]],
    "by-nc": [
        *(
            "CC BY–NC",
            "BY-NC",
            "CC BY-NC 3.0 TW +",
            "署名-非商业性使用",
            "CC BY 非商業性",
            "表示-非営利",
        ),
        *("CC BY-NC，不得作商業使用", "CC BY-NC (no commercial use)"),
        *("CC BY-NC 4.0. Commercial use requires permission.", "CC BY-NC，其他用途須經本館同意"),
        *("Attribution - Non Commercial 4.0 (CC BY-NC 4.0)", "姓名標示-非商業性 (CC BY-NC)"),
        ["CC BY", "CC BY-NC"],
        ["政府資料開放授權條款", "CC BY-NC"],
        [("文字授權", "CC BY"), ("圖片授權", "CC BY-NC")],
    ],
    "by-nc-sa": ["CC BY-NC-SA", "姓名標示、非商業性、相同方式分享", ["CC BY-SA", "CC BY-NC"]],
    "by-nc-nd": [
        *(
            "CC BY-NC-ND 3.0 TW",
            "姓名標示-非商業性- 禁止 改作",
            "姓名標示－非商業性－\n禁止改作",
            "CC BY-ND-NC",
        ),
        *("ccbyncnd", "CC BY-\nNC-ND", "Attribution-NonCommercial-No Derivative Works 3.0"),
        *("創用CC 3.0 台灣 姓名標示-非商業性-禁止改作", "「姓名標示」「非商業性」「禁止改作」"),
        ("數位檔使用限制", "姓名標示-非商業性-禁止改作"),
        *("姓名標示-非商業-禁改作", "CC BY-NC-ND 不得改作"),
        ["CC BY-NC", "CC BY-ND"],
        ["CC BY-NC-SA", "CC BY-ND"],
    ],
    "pdm": [
        "公眾領域標章",
        "PDM",
        "Public Domain Mark 1.0",
        "In Public Domain.",
        "パブリックドメイン",
    ],
    "cc0": ["CC0", "CC0 1.0 Universal Public Domain Dedication", "公眾領域貢獻宣告", "CC Zero"],
    "ogdl": ["政府資料開放授權條款第1版", "OGDL-Taiwan-1.0", "https://data.gov.tw/license"],
    "InC": ["In Copyright", "著作権あり", "In copyright. All rights reserved.", ["InC", "CC BY"]],
    "InC-EDU": ["In Copyright - Educational Use Permitted", "InC-EDU", ["InC-EDU", "CC BY-NC"]],
    "NoC-NC": ["No Copyright - Non-Commercial Use Only"],
    "NoC-US": ["No Copyright - United States", "Public domain in the United States"],
    "CNE": ["Copyright Not Evaluated"],
    "NKC": ["No known copyright restrictions"],
    None: [
        # Nothing is named.
        *(
            "本作品授權採用僅供瀏覽",
            "All rights reserved",
            "OA",
            "創用CC",
            "Photo by Lin",
            "ACC 0012",
        ),
        *("CC 0012", "Open Government Licence v3.0", "使用時請姓名標示", "Example Inc", "表示"),
        *(
            "https://example.org/cc-by/cc0",
            "https://example.org/creativecommons.org/licenses/by/4.0/",
        ),
        *("https://creativecommons.org.example.org/licenses/by/4.0/", "CC BY-NX", f"{CC}nc/1.0/"),
        *("Gift of the Public Domain Society", "Photo by SA Lin", "Attribution: Sa Lin"),
        ("姓名標示", "示範博物館"),
        # It is denied or doubted.
        *("不適用 CC BY", "非公眾領域", "本件未採用創用CC姓名標示授權", "Not in the public domain"),
        *(
            "This isn't CC0",
            "CC BYではありません",
            "May be in the public domain",
            "CC BY?",
            "not in copyright",
        ),
        *(
            "預計於2030年進入公眾領域",
            "Formerly CC BY",
            "CC BY 授權已撤回",
            "Public domain in Canada",
        ),
        *(
            "本作品不適用下列授權：CC BY、CC0",
            "Not licensed under CC BY, CC0",
            "Public domain in 2040",
        ),
        *("CC BY，待確認", "Digitised by NC State University"),
        ("是否為公眾領域", "否"),
        ("Public domain", "False"),
        ["CC BY", "不適用 CC BY"],
        # Something else forbids what it allows.
        *(
            "CC BY 4.0. All rights reserved.",
            "CC BY，禁止商業使用",
            "CC BY 4.0 (non-commercial use only)",
        ),
        *(
            "CC BY-NC，不得轉載或作商業使用",
            "CC BY 無断転載禁止",
            "CC0, for research use only",
            "CC BY 4.0 NC",
        ),
        *(
            "公眾領域，使用前須經本館同意",
            "Public domain. Written permission is required to publish.",
        ),
        *(
            "CC BY，限館內使用",
            "CC BY, no reuse",
            "CC BY. Embargoed until 2030",
            "CC BY 但不得改作",
        ),
        *(
            "原件屬公眾領域，數位影像版權屬本館所有",
            "Public domain; digital image copyright the Library",
        ),
        ["CC BY", "版權所有，翻印必究"],
        ["CC BY", "僅限公開瀏覽"],
        ["CC BY", "受著作權法保護，使用請洽本館"],
        ["公眾領域", "© 2020 示範博物館"],
        ["InC-EDU", "CC BY-ND"],
        # It is not for the object.
        *(
            "Metadata is CC0",
            "CC0 (metadata only)",
            "文字採 CC BY 授權",
            "メタデータ：CC0",
            "縮圖 CC0",
        ),
        *(
            "CC BY, except the images",
            "CC BY（圖片除外）",
            "CC BY 4.0，不含影像",
            "部分圖片採 CC BY",
        ),
        *(
            "CC0. This applies to the metadata only.",
            "圖片說明文字：CC BY",
            "CC BY for the text, not the picture",
        ),
        *("CC BY. Images are copyright of the artist.", "CC BY，圖片著作權屬原作者所有"),
        ("後設資料授權", "CC0"),
        [("文字", "CC BY"), ("圖片", "示範博物館")],
        ["CC BY", "圖片不適用創用CC授權"],
        ["CC BY", ("圖片授權", "無")],
    ],
}


def read(rights):
    return licence_of(content(rights=rights))


@pytest.mark.parametrize("code", READINGS)
def test_rights_lines_give_their_licence(code):
    found = [(each, getattr(read(each), "code", None)) for each in READINGS[code]]
    assert [each for each in found if each[1] != code] == []


def test_a_long_list_of_names_is_read():
    assert read("CC0," + "CC0 " * 100).code == "cc0"


def test_only_rights_lines_are_read():
    assert licence_of(content(title="CC BY", description="CC0")) is None


@pytest.mark.parametrize(
    ("rights", "uri"),
    [
        ("CC BY-NC-ND 3.0 TW", f"{CC}by-nc-nd/3.0/tw/"),
        ("姓名標示-非商業性 2.5 台灣", f"{CC}by-nc/2.5/tw/"),
        ("表示 2.1 日本", f"{CC}by/2.1/jp/"),
        ("CC BY 3.0", f"{CC}by/3.0/"),
        ("CC BY 4.0 台灣", f"{CC}by/4.0/"),
        ("見https://creativecommons.org/licenses/by-sa/3.0/tw/deed.zh_TW。", f"{CC}by-sa/3.0/tw/"),
        ("creativecommons.org/licenses/by/4.0/legalcode", f"{CC}by/4.0/"),
        (["CC BY", "CC BY 3.0", f"{CC}by/3.0/de"], f"{CC}by/3.0/de/"),
        (["Public Domain", "公眾領域標章"], "http://creativecommons.org/publicdomain/mark/1.0/"),
        (
            "https://rightsstatements.org/page/InC-EDU/1.0/?language=en",
            "http://rightsstatements.org/vocab/InC-EDU/1.0/",
        ),
        *(
            (rights, None)
            for rights in (
                *("CC BY", "CC BY TW", "CC BY 5.0", "CC BY 2.1"),
                *("CC BY 1.0 TW", f"{CC}by/", "Public domain", "政府資料開放授權條款第1版"),
                ["CC BY 3.0", "CC BY 4.0"],
                ["CC BY-SA 4.0", "CC BY-NC 4.0"],
                ["CC BY 4.0", "CC BY-NC"],
            )
        ),
    ],
)
def test_a_version_or_jurisdiction_is_never_made_up(rights, uri):
    assert read(rights).uri == uri


def line_for(code):
    if code in STATEMENTS:
        return f"http://rightsstatements.org/vocab/{code}/1.0/"
    return f"CC {code}" if code.startswith("by") else code


def test_two_licences_never_give_more_than_either():
    for first in CONDITIONS:
        assert read(line_for(first)).code == first
        for second in CONDITIONS:
            both = read([line_for(first), line_for(second)])
            assert both == read([line_for(second), line_for(first)])
            assert not both or CONDITIONS[first] | CONDITIONS[second] in both.conditions


def test_reuse_has_three_steps():
    steps = {}
    for code in CONDITIONS:
        steps.setdefault(reuse_of(content(rights=line_for(code))), set()).add(code)
    assert steps["open"] == {"pdm", "cc0", "by", "by-sa", "ogdl"}
    assert steps["limited"] == {
        *("by-nc", "by-nd", "by-nc-sa", "by-nc-nd", "InC-EDU", "InC-NC", "NoC-NC")
    }
    assert reuse_of(content(rights="僅供瀏覽")) == reuse_of(content()) == "permission"


PIECES = ["CC", "BY", "-", " ", "NC", "4.0", "\ue000", "\n", "(", "，", "不", CC, "姓名標示", "0"]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3)).map("".join))
def test_any_text_beside_a_licence_leaves_it_no_freer(text):
    found = read(["CC BY-NC", (text[:4], text)])
    assert not found or CONDITIONS["by-nc"] in found.conditions


@pytest.mark.parametrize(
    "lines",
    [
        ["Public domain", "Photograph copyright John Smith"],
        ["公眾領域", "著作權人：王小明"],
        ["公眾領域；照片由攝影師享有著作權"],
        ["Public domain", "Recording: ℗ 1998"],
        ["原件：公眾領域", "數位檔：示範博物館"],
        ["2050年進入公眾領域"],
        ["著作權於2045年屆滿後屬公眾領域"],
        ["CC BY 4.0 from 2030"],
        ["CC BY 4.0（授權期限至2020年）"],
        ["CC BY 4.0", "授權已撤回"],
        ["低階圖像：CC0"],
        ["100萬畫素圖像 CC0"],
        ["曲：Public Domain"],
        ["本站程式碼採CC0"],
        ["CC BY 4.0", "商業使用需付費"],
        ["CC BY 4.0", "限會員"],
        ["CC by permission of the owner"],
    ],
)
def test_a_licence_for_another_time_a_part_or_with_a_price_is_none(lines):
    assert licence_of(content(rights=lines)) is None
