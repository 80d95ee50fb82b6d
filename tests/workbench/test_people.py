"""An admin's edits of people."""

import re

import lxml.html
import pytest

from catalog.curating.people import edits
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


def load_own(folder, *rows, flags=()):
    columns = ("--name", "姓名", "--other-names", "字號", "--born", "生", "--died", "卒")
    load_people(folder, "own.csv", "\n".join(["姓名,字號,生,卒,號", *rows]), *columns, *flags)


def people_for(client, *names):
    """Publishes a record of 1930 by each, and gives their ids."""
    records = {
        n: content(title="圖", creator=name, years=(1930, 1930))
        for n, name in zip("pqrs", names, strict=False)
    }
    return [id_in(client, number) for number in put(records).values()]


def works(client, *people):
    return [found(client, by=each) for each in people]


def test_a_merge_is_undone_with_what_an_authority_has_added_since(admin, client, tmp_path):
    kept, merged = people_for(client, "郭雪山", "郭金火")
    edits.merge(kept, merged, "boss")
    load_own(tmp_path, "郭金火,,1901,1981,")
    undo(admin)
    assert works(client, kept, merged) == ["p", "q"]
    years = [client.get(f"/api/people/{each}").json()["years"] for each in (kept, merged)]
    assert years == [None, [1901, 1981]]


@pytest.mark.parametrize("mending", ["remove", "correct"])
def test_names_that_an_authority_joined_get_their_own_back(db, client, tmp_path, mending):
    people = people_for(client, "林大山", "黃小河", "甫三郎")
    for each in people:
        edits.write_note(each, f"note{each}x", "", "boss")
    load_own(tmp_path, "黃小河,字林大山/號甫三郎,1894,1943,")
    assert works(client, *people) == ["pqr"] * 3
    if mending == "remove":
        run("load_people", "own.csv", "--remove")
    else:
        load_own(tmp_path, "黃小河,,1894,1943,", "林大山,,1890,1950,")
    assert works(client, *people) == ["p", "q", "r"]
    for each in people:
        assert re.findall(r"note(\d+)x", client.get(f"/people/{each}/").text) == [str(each)]
    assert_all_agree(client)


@pytest.mark.parametrize("flags", [(), ("--id", "號")])
def test_a_merge_outlives_corrected_years_and_new_numbers(db, client, tmp_path, flags):
    load_own(tmp_path, "杜一山,,1901,1981,1", "杜二水,,1901,,2", "杜三木,,1900,1950,3", flags=flags)
    people = people_for(client, "杜一山", "杜二水", "杜三木")
    edits.merge(people[0], people[1], "boss")
    load_own(
        tmp_path, "杜三木,,1900,1950,1", "杜一山,,1901,1981,2", "杜二水,,1901,1981,3", flags=flags
    )
    assert works(client, *people) == ["pq", "pq", "r"]
    assert_all_agree(client)


def test_a_merge_outlives_an_authority_with_namesakes(db, client, tmp_path):
    kept, merged = people_for(client, "周小明", "Chou Hsiao-ming")
    put({"s": content(title="圖", creator="周小明")})
    edits.merge(kept, merged, "boss")
    load_own(tmp_path, "周小明,,1900,1960,", "周小明,,1970,,")
    assert works(client, kept) == ["pqs"]
