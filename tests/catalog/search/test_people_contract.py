"""People, as visitors and programs meet them, on each engine."""

import lxml.html
import pytest

from catalog.changes import link_all
from catalog.curating.people import edits
from catalog.models import Change, Record
from catalog.models.people import Naming, Person
from catalog.search import Unavailable
from catalog.search.engines.tantivy.engine import EmbeddedWriter
from catalog.search.index import feeding, sync
from tests.archive import run
from tests.catalogue import content, project, put
from tests.people import (
    CTEXT,
    DILA,
    assert_all_agree,
    found,
    id_in,
    listed,
    load_people,
    people_of,
)

RECORDS = {
    "a": content(title="宋蘇軾書尺牘", years=(1080, 1080), images=["https://example.org/a.jpg"]),
    "b": content(title="詩帖", creator="苏轼 撰", subject="蘇軾"),
    "c": content(title="清張照臨蘇軾書", contributor="林小滿"),
    "d": content(title="墨竹", creator="眉山學士"),
    "e": content(title="山水", creator="(元)周子安"),
    "f": content(title="尺牘", creator="(東晉)周子安"),
    "g": content(title="花鳥", creator="周子安"),
}


@pytest.fixture
def numbers(each_engine):
    return put(RECORDS)


def page(client, path):
    return lxml.html.fromstring(client.get(path, follow=True).text)


def test_names_are_people_with_no_authority(numbers, client):
    put({"h": content(title="照片", subject="林小滿")}, project("other"))
    assert listed(client) == [
        ("周子安", 3, 0),
        ("張照", 1, 0),
        ("林小滿", 0, 2),
        ("眉山學士", 1, 0),
        ("蘇軾", 2, 1),
    ]
    roles = [(each["name"], each["role"]) for each in people_of(client, numbers["b"])]
    assert roles == [("苏轼", "maker"), ("蘇軾", "subject")]
    assert (found(client, by="苏轼"), found(client, about="蘇軾")) == ("ab", "c")
    assert found(client, creator="蘇軾") == found(client, creator="(宋)蘇軾 書") == "ab"
    assert found(client, by="沒有這人") == found(client, about=10**14) == ""
    assert_all_agree(client)


def test_authorities_join_other_names_and_tell_namesakes_apart(numbers, client, tmp_path):
    su, other_name = id_in(client, numbers["a"]), id_in(client, numbers["d"])
    stamps = list(Record.objects.values_list("version", "change", "datestamp"))
    assert load_people(tmp_path, "dila.csv", DILA)["joined"] == 0
    assert load_people(tmp_path, "ctext.csv", CTEXT)["joined"] == 1
    person = client.get(f"/api/people/{su}").json()
    assert (person["name"], person["by"], person["about"]) == ("蘇軾", 3, 1)
    assert (person["names"], person["years"]) == (["蘇軾", "眉山學士"], [1036, 1101])
    assert [each.split("/")[2] for each in person["same_as"]] == [
        "authority.dila.edu.tw",
        "ctext.org",
    ]
    assert client.get(f"/people/{other_name}/")["Location"] == f"/people/{su}/"
    years = [client.get(f"/api/people/{id_in(client, numbers[k])}").json()["years"] for k in "efg"]
    assert years == [[1308, 1385], [309, 347], None]
    assert found(client, creator="周子安") == "efg"
    assert "周子安（1308–1385）" in page(client, "/search").text_content()
    assert listed(client, q="無人") == []
    assert list(Record.objects.values_list("version", "change", "datestamp")) == stamps
    assert_all_agree(client)

    run("load_people", "dila.csv", "ctext.csv", "--remove")
    assert listed(client, q="軾") == [("蘇軾", 2, 1)]
    assert id_in(client, numbers["a"]) == su
    assert client.get(f"/api/people/{su}").json()["same_as"] == []
    assert_all_agree(client)


def test_a_persons_page(numbers, client, tmp_path):
    load_people(tmp_path, "dila.csv", DILA)
    su = id_in(client, numbers["a"])
    edits.write_note(su, "<b>北宋</b>文人", "", "boss")
    shown = page(client, f"/people/{su}/")
    assert shown.xpath("//h1/text()") == ["蘇軾"]
    assert all(
        each in shown.text_content() for each in ("1036–1101", "眉山學士", "<b>北宋</b>文人")
    )
    links = {
        name: shown.xpath(f"//section[@id='{name}']//li/@id") for name in ("works", "mentions")
    }
    assert links == {
        "works": [f"record-{numbers[key]}" for key in "abd"],
        "mentions": [f"record-{numbers['c']}"],
    }
    assert {"張照", "林小滿"} <= set(shown.xpath("//aside//a/span/text()"))
    for path in (f"/item/{numbers['d']}/", "/people/?q=眉山", "/people/?sort=strokes", "/"):
        assert f"/people/{su}/" in page(client, path).xpath("//a/@href")
    assert f"/people/{su}/<" in client.get("/sitemap-people-1.xml").text


def test_a_person_shows_only_through_public_records(each_engine, client):
    numbers = put(
        {
            "a": content(title="信", creator="林小滿 (1901-1980)"),
            "b": content(title="函", creator="林小满"),
            "c": content(title="照", creator="高秘密"),
            "d": content(title="影", subject="高秘密"),
        }
    )
    lin, gao = id_in(client, numbers["a"]), id_in(client, numbers["c"])
    assert client.get(f"/api/people/{lin}").json()["years"] == [1901, 1980]
    assert id_in(client, numbers["d"]) == gao
    put({"a": None, "c": content(title="照"), "d": None})
    person = client.get(f"/api/people/{lin}").json()
    assert (person["names"], person["years"]) == (["林小满"], None)
    assert {client.get(path).status_code for path in (f"/people/{gao}/", f"/api/people/{gao}")} == {
        404
    }
    for path in (f"/search?by={gao}", f"/search?creator=x+%23{gao}", "/people/", "/", "/search"):
        assert "高秘密" not in client.get(path).text
    put({"c": content(title="照", creator="高秘密")})
    assert id_in(client, numbers["c"]) == gao


def test_linking_everything_again_changes_nothing(numbers, client, tmp_path):
    load_people(tmp_path, "dila.csv", DILA)
    before = [people_of(client, number) for number in numbers.values()]
    link_all()
    assert [people_of(client, number) for number in numbers.values()] == before
    assert_all_agree(client)


def test_a_name_that_is_nobody_still_finds_its_records(db, client):
    put({"a": content(title="圖", creator="佚名"), "b": content(title="畫", creator="1895")})
    assert (found(client, creator="佚名"), found(client, creator="1895")) == ("a", "b")
    assert "佚名" not in [name for name, _by, _about in listed(client)]


def test_the_list_of_people_is_paged_and_limited(db, client):
    put(
        {
            str(n): content(title="圖", creator=f"Ann Lee{chr(97 + n // 9)}{'x' * (n % 9)}")
            for n in range(70)
        }
    )
    first = client.get("/api/people", {"q": "lee ann"}).json()
    second = client.get(first["next"]).json()
    assert (first["count"], second["next"]) == (70, None)
    assert len({each["id"] for each in first["results"] + second["results"]}) == 70
    assert listed(client, q="%") == listed(client, q="\0_") == []
    assert {
        client.get(path, {"q": "長" * 301}).status_code for path in ("/people/", "/api/people")
    } == {400}


def test_a_record_whose_links_change_later_in_its_publish_is_indexed_once(each_engine, client):
    put({"a": content(title="影", subject="林小滿"), "b": content(title="照", creator="林小滿")})
    assert (found(client), found(client, about="林小滿")) == ("ab", "a")
    assert list(sync.differences()) == []


def test_migrate_links_what_an_earlier_release_published(db, client):
    put(RECORDS)
    people = listed(client)
    Naming.objects.all().delete()
    Person.objects.all().delete()
    Change.objects.update(links_format=0)
    run("migrate")
    assert listed(client) == people
    assert_all_agree(client)


def test_records_are_linked_though_the_index_fails_half_way(db, client, monkeypatch):
    def fail(self, documents):
        raise Unavailable

    with monkeypatch.context() as patch:
        patch.setattr(feeding, "JOB_CHARACTERS", 1)
        patch.setattr(feeding, "ADDED_BYTES", 1)
        patch.setattr(EmbeddedWriter, "add", fail)
        put(RECORDS)
    assert ("周子安", 3, 0) in listed(client)
    assert_all_agree(client)
