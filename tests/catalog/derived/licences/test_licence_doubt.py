"""A licence needs a statement that is understood whole."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.derived.licences.reading import licence_of
from tests.catalogue import content

pytestmark = pytest.mark.standalone

BY = "https://creativecommons.org/licenses/by/4.0/"
# A text is one line, a pair is a label and a value, and a list is several lines.
IN_DOUBT = {
    "a country": [
        *("Public domain (Canada)", "Public domain, Canada", "Public domain. Canada."),
        *("在加拿大屬於公眾領域", "公眾領域（日本）", "日本ではパブリックドメイン", "CC0 (UK)"),
        *("CC BY 4.0 (Japan)", "Public domain by Canadian law", "Public domain in Taiwan"),
    ],
    "a scope": [
        *("This finding aid is licensed under CC0", "目錄：CC0", "This record is CC0", "索引：CC0"),
        *("Metadata：CC0 1.0", f"Thumbnails only：CC BY 4.0 {BY}", "Cover：CC BY", "封面 CC BY"),
        "Metadata：Free to use.\nCC0",
        "Metadata：CC0\nhttps://creativecommons.org/publicdomain/zero/1.0/",
        "Metadata for the images: CC0 https://creativecommons.org/publicdomain/zero/1.0/",
        *("索引由示範博物館以CC0釋出", "The website of the Museum is CC BY", "Pages 1-3: CC BY"),
        *(("目錄", "CC0"), ("Inventory", "CC0"), ("多媒體授權", "CC BY"), ("縮圖授權", "CC BY")),
    ],
    "a date": [
        *("CC BY 4.0（2040-01-01 起）", "CC BY 4.0（至 2020 止）", "CC BY 4.0 2040-01-01"),
        *("CC0 (20400101)", "CC BY 民國130年", "Public domain by 2040", "2040年からCC BY"),
        ["CC BY", "CC BY（至 2020 止）"],
    ],
    "a word": [
        *("CC BY senza opere derivate", "Creative Commons Attribution - Sin Derivadas 4.0"),
        *("CC BY-NC - Sin Derivadas", "CC BY 草案", "CC BY (draft)", "allegedly public domain"),
        *("CC BY-NC，非商業使用須經同意", "CC BY-NC. Non-commercial use requires permission."),
        *("CC BY-ND，不得使用或改作", "CC BY. © 2020 Museum, nur für Forschung", "CC0，須註明出處"),
    ],
    "known words in another order": [
        *("CC BY expired", "To be released under CC BY", "可能屬於公眾領域", "CC BY 版權所有"),
        *("The code is CC0", "圖片說明：CC BY", "CC BY with conditions", "CC BY，詳見使用規範"),
        *(["CC BY", each] for each in ("版權所有", "Rights to be determined", "See terms of use")),
        ["公眾領域", ("著作權", "示範博物館")],
        *("CC BY 由2040年開始", "CC BY 由館方審核後提供", "CC BY. By Appointment"),
        *(["CC BY", each] for each in ("Used under license", ("權利人", "Tous droits réservés"))),
    ],
    "more than a name": [
        *(["CC BY", ("Credit", each)] for each in ("Not for publication", "Do not reproduce")),
        *(["CC BY", ("權利人", each)] for each in ("待確認", "王小明（已撤回授權）", "非商業")),
        *(
            "© 王小明 2040年後 CC BY",
            "著作權屬王小明，預計以CC BY釋出",
            "權利人：王小明 擬採 CC BY",
        ),
        *("© Mei Lin, Formerly CC BY", "CC BY for Demo University", "CC BY (at Demo Library)"),
        *(["CC BY", each] for each in ("Contact the Library", "複製前應先告知本館", "王府限定")),
        "目錄由示範博物館製作，以CC0釋出",
    ],
    "another line": [
        *(["CC0", each] for each in ("This image is under copyright.", "Image © Demo Museum")),
        ["Public domain", "王小明"],
        *(["CC0", each] for each in ("Tous droits réservés", "Rights Reserved - Free Access")),
        *(["CC BY", each] for each in ("Closed", "家屬要求暫緩", "限本館", "Library Use Only")),
        *(["CC BY", each] for each in ("https://example.org/terms", "For reuse, contact us.")),
        ["CC BY", "info:eu-repo/semantics/closedAccess"],
        ["CC BY", ("權利人", "不明")],
        ["CC BY", ("典藏單位", "示範博物館（使用請先來函）")],
        ["CC BY", ("取用限制", "到館")],
        ["Public domain", ("權利人", "王小明")],
        ["Public domain", ("版權所有", "示範博物館")],
        [("作品權利", "CC0"), ("影像權利人", "示範博物館")],
        [("作品權利", "Public domain"), ("影像授權", "部分檔案：CC BY")],
        [("作品權利", "Public domain"), ("影像權利人", "示範博物館"), ("後設資料", "CC BY")],
    ],
}
PLAIN = {
    "by": [
        f"This work is licensed under CC BY 4.0. To view a copy of this license, visit {BY}",
        "This work by Mei Lin is licensed under a Creative Commons Attribution 4.0 License.",
        *("Photo: J. Lin / CC BY 4.0", "© 2020 Demo Museum, Taipei. Licensed under CC BY 4.0."),
        *("本作品由示範博物館以 CC BY 4.0 釋出", "示範博物館 CC BY 4.0 @ https://example.org/"),
        *("本圖像採用創用CC姓名標示4.0國際授權條款釋出，使用時請註明出處。", "CC BY，可商業使用"),
        "この作品はクリエイティブ・コモンズ 表示 4.0 国際 ライセンスの下に提供されています。",
        *(("dc.rights.uri", BY), ("License URL", BY), ("授權方式", "CC BY"), ("利用条件", "CC BY")),
        *(("使用限制", "CC BY"), ("Conditions Governing Use", "CC BY"), "CC BY / CC BY"),
        ["CC BY", "示範大學圖書館", "Demo University Library", "info:eu-repo/semantics/openAccess"],
        ["CC BY（表示）", ("典藏單位", "（請填寫典藏機構）"), ("典藏單位", "Demo Data Center")],
        "國立故宮博物院，臺北，CC BY 4.0 @ www.npm.gov.tw",
        "本著作由示範大學圖書館製作，以創用CC 姓名標示 4.0 國際 授權條款釋出。",
        "© 2019 The Author(s). This is an open access article under the CC BY license.",
        *("CC BY 3.0 IGO", "CC BY (Attribution)", "CC BY 4.0. Demo Museum", "王小明 / CC BY 4.0"),
        *("CC BY 4.0，使用時請標示「示範博物館」", "CC BY 4.0. Please credit: Demo Museum"),
        *("本資料はCC BY 4.0に従い、自由に利用できます。", ("権利関係", "CC BY 4.0")),
        *(["CC BY", (label, "示範")] for label in ("著作人", "捐贈者", "計畫名稱", "出典", "地址")),
        *(["CC BY", each] for each in ("王小明攝影", "示範宮", "示範博物館 Demo Museum")),
        *(["CC BY", each] for each in ("示範図書館デジタルコレクション", "Demo Institution")),
        ["CC BY", "Copyright held by the author", "Image courtesy of the Demo Gallery of Art"],
        ["CC BY", "著作權屬示範博物館所有", ("出處標示", "Gift of a friend, 1998")],
        ["CC BY", ("取用限制", "Collection is open for research."), ("使用限制", "無")],
        [("作品權利", "Public domain"), ("影像授權", BY), ("影像權利人", "示範有限公司")],
    ],
    "by-nc": [
        "Namensnennung - Nicht kommerziell 4.0 (CC BY-NC 4.0)",
        "CC BY-NC，商業使用請洽本館",
        [("影像授權", "CC BY-NC 4.0"), ("影像授權", "Urheberrecht"), ("後設資料授權", "CC BY")],
        [("作品權利", "CC BY-NC"), ("影像授權", "CC BY"), ("影像權利人", "示範博物館")],
    ],
    "by-nc-nd": [
        "Creative Commons Attribution - Pas d'Utilisation Commerciale - Pas de Modification 4.0"
    ],
    "pdm": [
        "Public domain. No known restrictions on publication.",
        *("This item is in the public domain.", "本作品已進入公眾領域", "著作權狀態：公眾領域"),
        "Public domain. For more information, please contact Demo Library at desk@example.org.",
        *(
            "この資料はパブリックドメインです。",
            ("是否為公眾領域", "是"),
            "Copyright: Public domain",
        ),
        [("作品權利", "Public domain"), ("典藏單位", "示範博物館")],
    ],
    "cc0": [[("影像授權", "CC0"), ("影像權利人", "© Demo Museum")]],
    "ogdl": [
        "本資料依政府資料開放授權條款－第1版提供",
        "Open Government Data License, version 1.0",
    ],
    "NoC-US": ["在美國屬於公眾領域", "公眾領域（美國）", "米国ではパブリックドメイン"],
    "InC-EDU": [["InC-EDU", "Teachers are welcome to show it in class."]],
}


def code_of(rights):
    return getattr(licence_of(content(rights=rights)), "code", None)


@pytest.mark.parametrize("doubt", IN_DOUBT)
def test_what_is_not_understood_gives_no_licence(doubt):
    assert [(each, code_of(each)) for each in IN_DOUBT[doubt] if code_of(each)] == []


@pytest.mark.parametrize("code", PLAIN)
def test_plain_statements_are_read(code):
    assert [(each, code_of(each)) for each in PLAIN[code] if code_of(each) != code] == []


@given(
    st.sampled_from(["CC0", "CC BY 4.0", "Public domain", "公眾領域", "CC BY-NC", BY]),
    st.text("qxzjk", min_size=3, max_size=8) | st.text("甲乙丙丁", min_size=1, max_size=4),
    st.sampled_from(["{} {}", "{1} {0}", "{} ({})", "{1}：{0}", "{}. {}", "{}\n{}"]),
)
def test_an_unknown_word_anywhere_gives_no_licence(licence, word, form):
    assert code_of(form.format(licence, word)) is None
    assert code_of([licence, word]) is None
    assert code_of((word, licence)) is None
