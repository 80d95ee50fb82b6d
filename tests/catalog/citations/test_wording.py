"""A citation names nothing twice, and says only what the record knows."""

import json

import bibtexparser
import lxml.html
import pytest

from catalog.models import SiteSettings
from tests.catalogue import content, put

pytestmark = pytest.mark.django_db

STYLES = ("apa", "chicago", "mla")


@pytest.fixture
def get(client):
    """Publishes a mirror with these lines, and gives one of its files or its citations."""

    def fetch(file="", **lines):
        number = put({"A": content(**{"title": "銅鏡", "type": "實體物件"} | lines)})["A"]
        text = client.get(f"/item/{number}/{file}").text
        if file:
            return text
        page = lxml.html.fromstring(text)
        return {name: page.get_element_by_id(name).text for name in ("citation", *STYLES)}

    return fetch


def set_site(**changes):
    SiteSettings.objects.update_or_create(pk=SiteSettings.current().pk, defaults=changes)


@pytest.mark.parametrize(
    "lines",
    [
        {"publisher": "示範博物館"},
        {"publisher": "示范博物馆", "identifier": "故銅1"},
        {"publisher": "臺北市：示範博物館"},
        {"publisher": "示範博物館", "type": "圖書"},
        {"publisher": "示範博物館", "type": "軟體"},
        {"publisher": "示範博物館", "creator": "示範博物館"},
    ],
    ids=str,
)
def test_a_publisher_that_is_the_institution_is_named_once(get, lines):
    cited = get(**lines)
    assert [cited[style].count("博物") for style in STYLES] == [1, 1, 1]


def test_a_site_or_a_pattern_does_not_name_the_institution_again(get):
    set_site(name="示範博物館", citation_pattern="{title}。{publisher}。{institution}。")
    cited = get(publisher="示範博物館")
    assert (cited["citation"], cited["mla"].count("示範博物館")) == ("銅鏡。示範博物館。", 1)


@pytest.mark.parametrize(
    ("types", "medium"),
    [
        ("實體物件", ""),
        ("器物", ""),
        (["靜態圖像", "實體物件"], ""),
        (["靜態圖像", "器物"], ""),
        ("照片", " [Graphic]"),
        ("錄音", " [Audio recording]"),
    ],
)
def test_a_medium_is_given_only_where_the_type_tells_it(get, types, medium):
    assert get(type=types, creator="甲")["apa"].startswith(f"甲. (n.d.). 銅鏡{medium}. 示範博物館.")


@pytest.mark.parametrize(
    ("lines", "start"),
    [
        ({"date": "清"}, "[銅鏡]（清）。"),
        ({"creator": "甲", "date": "（清）"}, "甲（清）。[銅鏡]。"),
        ({"creator": "甲", "date": "(1935)"}, "甲（1935）。[銅鏡]。"),
        ({"creator": "甲", "date": "[1935?]"}, "甲（1935?）。[銅鏡]。"),
        ({"creator": "甲", "date": "昭和10年（1935）"}, "甲（昭和10年，1935）。[銅鏡]。"),
        ({"creator": "甲", "title": "[銅鏡]"}, "甲。[銅鏡]。"),
        ({"creator": "甲", "title": "[漢]銅鏡[殘]"}, "甲。[[漢]銅鏡[殘]]。"),
    ],
    ids=str,
)
def test_the_sites_citation_opens_with_a_name_and_has_brackets_once(get, lines, start):
    assert get(**lines)["citation"].startswith(f"{start}《典藏聯合目錄》。http")


@pytest.mark.parametrize(
    ("pattern", "cited"),
    [
        ("{creator}，{date}，〈{title}〉，{institution}。", "〈銅鏡〉，清，示範博物館。"),
        ("{creator} ({date}). {title}. {institution}.", "銅鏡 (清). 示範博物館."),
        ("作者：{creator}。年代：{date}。題名：{title}。", "年代：清。題名：銅鏡。"),
    ],
)
def test_an_admins_pattern_with_no_creator(get, pattern, cited):
    set_site(citation_pattern=pattern)
    assert get(date="清")["citation"] == cited


def test_the_styles_have_brackets_once(get):
    cited = get(type="文字", title="“銅鏡”", date="(甲子年)", identifier="(故銅1)")
    assert cited["apa"].startswith("“銅鏡”. (甲子年). 示範博物館 (故銅1).")
    assert cited["mla"].startswith("“銅鏡.” ")


def test_a_books_numbers_have_their_own_fields(get):
    numbers = [("ISBN", "978-957-000-123-5 (平裝)"), ("DOI", "10.1234/a_1"), ("ISSN", "1011-9094")]
    book = {"type": "圖書", "identifier": [*numbers, "故書1"]}
    wanted = {"ISBN": "978-957-000-123-5", "ISSN": "1011-9094", "DOI": "10.1234/a_1"}
    ris = {"SN  - 978-957-000-123-5", "SN  - 1011-9094", "DO  - 10.1234/a_1", "AN  - 故書1"}
    assert ris <= set(get("record.ris", **book).splitlines())
    (entry,) = bibtexparser.parse_string(get("record.bib", **book)).entries
    assert {name: entry[name.lower()] for name in wanted} == wanted
    assert json.loads(get("record.csl.json", **book))[0].items() >= wanted.items()
    cited = get(**book)
    assert all("https://doi.org/10.1234/a_1" in cited[style] for style in STYLES)


@pytest.mark.parametrize(
    ("lines", "numbers"),
    [
        ({"identifier": "urn:isbn:957000123X"}, {"ISBN": "957000123X"}),
        ({"identifier": "ISBN-13: 978 0 306 40615 7"}, {"ISBN": "978 0 306 40615 7"}),
        ({"identifier": [("ISBN13", "9780306406157")]}, {"ISBN": "9780306406157"}),
        ({"identifier": [("國際標準書號", "９５７０００１２３４")]}, {"ISBN": "9570001234"}),
        ({"identifier": ["9780306406157", "ISBN 9570001234"]}, {"ISBN": "9780306406157"}),
        ({"identifier": "ISSN 1011-909X"}, {"ISSN": "1011-909X"}),
        ({"identifier": [("識別碼", "10.6342/NTU.2010.1")]}, {"DOI": "10.6342/NTU.2010.1"}),
        ({"identifier": "http://dx.doi.org/10.1234/a%281%29"}, {"DOI": "10.1234/a(1)"}),
        ({"link": "https://doi.org/10.1234/a"}, {"DOI": "10.1234/a"}),
        ({"identifier": ["1985-0012", "9570001234", "9780306406158", "2010.1234/5"]}, {}),
        ({"identifier": [("登錄號", "10.1234/5")]}, {}),
        ({"relation": "ISBN 9570001234"}, {}),
    ],
    ids=str,
)
def test_numbers_as_catalogues_write_them(get, lines, numbers):
    (entry,) = json.loads(get("record.csl.json", **lines))
    assert {name: entry[name] for name in ("ISBN", "ISSN", "DOI") if name in entry} == numbers
