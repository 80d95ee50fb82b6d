"""An admin's edits of people."""

import lxml.html
import pytest

from catalog.models.people import PersonEdit
from tests.archive import run
from tests.catalogue import content, put
from tests.people import CTEXT, DILA, assert_all_agree, found, id_in, listed, load_people, people_of

RECORDS = {
    "a": content(title="甲", creator="林小滿"),
    "b": content(title="乙", creator="林小滿"),
    "c": content(title="丙", creator="林小滿先生"),
    "d": content(title="丁", creator="蘇軾"),
    "e": content(title="戊", creator="眉山學士"),
}


@pytest.fixture
def ids(admin, client):
    return {key: (number, id_in(client, number)) for key, number in put(RECORDS).items()}


def post(admin, path, **data):
    """The messages that the next page shows."""
    page = lxml.html.fromstring(admin.post(f"/staff/people/{path}", data, follow=True).text)
    return " ".join(page.xpath("//div[contains(@class, 'notice')]/text()"))


def undo(admin, back=0):
    return post(admin, "undo", edit=PersonEdit.objects.order_by("-id")[back].pk)


def offered(admin):
    return lxml.html.fromstring(admin.get("/staff/people/").text).xpath(
        "//a[@aria-describedby]/@href"
    )


def reimport():
    put(dict.fromkeys(RECORDS))
    put(RECORDS)


def test_only_an_admin_edits_people(ids, librarian, client):
    one, other = ids["a"][1], ids["c"][1]
    for path in ("", f"{one}/", f"{one}/and/{other}/", "undo"):
        assert librarian.post(f"/staff/people/{path}").status_code == 403
        assert client.get(f"/staff/people/{path}")["Location"].startswith("/staff/login/")


def test_a_merge_outlives_imports_and_authorities_and_can_be_undone(ids, admin, client, tmp_path):
    kept, merged = ids["a"][1], ids["c"][1]
    assert offered(admin) == [f"/staff/people/{kept}/and/{merged}/"]
    assert "丙" in admin.get(offered(admin)[0]).text
    assert "Merged" in post(admin, f"{merged}/and/{kept}/", kept=kept)
    assert "already" in post(admin, f"{merged}/and/{kept}/", kept=kept)
    reimport()
    load_people(tmp_path, "own.csv", "姓名,生\n林小滿,1895\n", "--name", "姓名", "--born", "生")
    assert found(client, by=merged) == found(client, creator="林小滿") == "abc"
    assert client.get(f"/people/{merged}/")["Location"] == f"/people/{kept}/"
    assert client.get(f"/api/people/{merged}").json()["years"] == [1895, None]
    assert_all_agree(client)
    assert "undone" in undo(admin)
    assert "already" in undo(admin)
    assert (found(client, by=kept), found(client, by=merged)) == ("ab", "c")
    assert_all_agree(client)


def test_people_who_differ_are_not_offered_again(ids, admin):
    post(admin, f"{ids['a'][1]}/and/{ids['c'][1]}/", action="differ")
    assert offered(admin) == []
    undo(admin)
    assert len(offered(admin)) == 1


@pytest.mark.parametrize("action", ["take_off", "split"])
def test_a_record_leaves_a_person(ids, admin, client, action):
    number, person = ids["b"]
    assert "Tick" in post(admin, f"{person}/", action=action, record=ids["d"][0])
    post(admin, f"{person}/", action=action, record=number)
    reimport()
    others = [each["id"] for each in people_of(client, number)]
    assert (found(client, by=person), len(others)) == ("a", action == "split")
    assert_all_agree(client)
    undo(admin)
    assert {found(client, by=each) for each in (person, *others)} == {"ab"}
    assert_all_agree(client)


def test_what_authorities_joined_can_be_split_for_good(ids, admin, client, tmp_path):
    def load():
        load_people(tmp_path, "dila.csv", DILA)
        load_people(tmp_path, "ctext.csv", CTEXT)

    def pressed(name):
        page = lxml.html.fromstring(admin.get(f"/staff/people/{su}/").text)
        return page.xpath(f"//button[@name='{name}']/@value")

    load()
    su = ids["d"][1]
    (key,) = [each for each in pressed("key") if each.startswith("眉")]
    post(admin, f"{su}/", key=key)
    post(admin, f"{su}/", member=pressed("member")[-1])
    run("load_people", "dila.csv", "ctext.csv", "--remove")
    load()
    put({"f": content(title="己", creator="眉山學士")})
    assert listed(client, q="眉山學士")[0] == ("眉山學士", 2, 0)
    assert len(client.get(f"/api/people/{su}").json()["same_as"]) == 1
    assert_all_agree(client)
    undo(admin, 1)
    undo(admin)
    person = client.get(f"/api/people/{su}").json()
    assert (person["by"], len(person["same_as"])) == (3, 2)


def test_a_note_is_not_overwritten_or_lost(ids, admin, client):
    person = ids["a"][1]
    assert "saved" in post(admin, f"{person}/", member=person, shown="", note="畫家\r\n嘉義人")
    late = admin.post(f"/staff/people/{person}/", {"member": person, "shown": "", "note": "雕刻家"})
    assert all(each in late.text for each in ("Someone has changed", ">雕刻家</textarea>"))
    post(admin, f"{person}/", member=person, shown="畫家\r\n嘉義人", note="雕刻家")
    assert "at most" in post(admin, f"{person}/", member=person, shown="雕刻家", note="長" * 2001)
    assert "later edit" in undo(admin, 1)
    post(admin, f"{person}/and/{ids['c'][1]}/", kept=ids["c"][1])
    assert "雕刻家" in client.get(f"/people/{person}/", follow=True).text
    undo(admin, 1)
    assert "嘉義人" in client.get(f"/people/{person}/", follow=True).text
    assert "Undone by boss" in admin.get("/staff/people/?show=edits").text
