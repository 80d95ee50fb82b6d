"""What `load_people` reads, and whom it joins."""

import pytest
from django.core.management import CommandError

from catalog.curating.people.joining import Listed, same_people
from catalog.models.people import AuthorityEntry
from tests.archive import run, run_json
from tests.catalogue import content, put
from tests.people import BIOGREF, DILA, listed, load_people

TEI = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><listPerson>
<person xml:id="A000001"><persName type="alternative">玉局翁</persName>
<persName>蘇軾</persName>
<birth>+1037-01-08 ~ +1037-01-08<note>一說+0900-01-01</note></birth>
<death when="1101"/>
<note type="dynasty"> 北宋 </note><idno type="Wikidata">Q1</idno></person>
<person xml:id="A000009"><persName>某法遠</persName>
<birth>+0400-01-01 ~ +0430-12-31</birth></person>
</listPerson></body></text></TEI>"""
NAMED = (
    "--name",
    "姓名",
    "--other-names",
    "字號",
    "--born",
    "生",
    "--died",
    "卒",
    "--link",
    "網址",
)


def entries():
    rows = AuthorityEntry.objects.order_by("source", "person")
    return [(each.names.split("\n"), each.born, each.died) for each in rows]


def test_tei_has_the_same_people_as_the_table(db, tmp_path, client):
    put({"a": content(title="帖", creator="玉局翁"), "b": content(title="竹", creator="眉山學士")})
    load_people(tmp_path, "dila.xml", TEI)
    assert entries() == [(["蘇軾", "玉局翁"], 1037, 1101), (["某法遠"], None, None)]
    load_people(tmp_path, "dila.csv", DILA)
    (person,) = client.get("/api/people").json()["results"]
    assert (person["name"], person["by"]) == ("蘇軾", 2)
    assert "https://www.wikidata.org/wiki/Q1" in person["same_as"]


def test_a_table_whose_columns_the_flags_name(db, tmp_path):
    text = (
        "姓名,字號,生,卒,網址\n林小滿,滿堂、大師,1895/2/2,1947年,javascript:x https://example.org/1\n"
        "林小滿,,民國5年,,\n高遠,,684,415,\n,,,,https://example.org/2\n"
    )
    summary = load_people(tmp_path, "artists.csv", text, *NAMED)
    assert entries() == [
        (["林小滿", "滿堂"], 1895, 1947),
        (["林小滿"], None, None),
        (["高遠"], None, None),
    ]
    assert AuthorityEntry.objects.order_by("person")[0].addresses == "https://example.org/1"
    assert [note.rpartition(" ")[2] for note in summary["notes"]] == ["5.", "3."]


def test_loading_again_replaces_the_files_people(db, tmp_path):
    def counts(text):
        summary = load_people(tmp_path, "dila.csv", text)
        return summary["added"], summary["changed"], summary["removed"]

    assert [counts(DILA), counts(DILA)] == [(4, 0, 0), (0, 0, 0)]
    assert counts(DILA.replace("A000004", "A000005").replace("1385", "1386")) == (1, 1, 1)


def test_load_vocabulary_gives_people_too(db, tmp_path, client):
    put({"a": content(title="帖", creator="林小滿"), "b": content(title="竹", creator="滿堂居士")})
    (tmp_path / "names.csv").write_text("id,name\n1,林小滿\n1,滿堂居士\n", "utf-8")
    run_json("load_vocabulary", tmp_path / "names.csv", "--group", "id", "--name", "name")
    assert listed(client) == [("林小滿", 2, 0)]
    run("load_vocabulary", "names.csv", "--remove")
    assert listed(client) == [("林小滿", 1, 0), ("滿堂居士", 1, 0)]


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("姓名,生\n林小滿,1895\n", [], "--name which field.*姓名, 生"),
        ("姓名,生\n林小滿,1895\n", ["--name", "姓名", "--died", "卒"], "no field “卒”"),
        (BIOGREF + "1,,林小滿,,,\n", [], "Row 2: “person_id” is empty"),
        (BIOGREF + f"1,{'9' * 201},林小滿,,,\n", [], "Row 2: An id can have at most 200"),
        (BIOGREF + "1,1,,,,\n", [], "No row has a name"),
        (DILA, ["--remove"], "No people came from “bad.csv”"),
    ],
)
def test_a_refused_file_loads_nobody(db, tmp_path, text, flags, cause):
    with pytest.raises(CommandError, match=cause):
        load_people(tmp_path, "bad.csv", text, *flags)
    assert entries() == []


@pytest.mark.parametrize(
    ("new", "known", "is_joined"),
    [
        ((("甲乙",), 1037, 1101), [(("甲乙",), 1036, 1101)], True),
        ((("甲乙",), 233, 310), [(("甲乙",), 239, 316)], True),
        ((("甲乙",), 701, 846), [(("甲乙",), 773, 846)], True),
        ((("甲乙",), 1711, 1799), [(("丙丁", "甲乙"), 1711, 1799)], True),
        ((("甲乙",), 1100, 1150), [(("甲乙",), None, None, "宋", (960, 1279))], True),
        ((("甲乙",), 1036, 1081), [(("甲乙",), 1102, 1170)], False),
        ((("甲乙",), 100, 188), [(("甲乙",), None, None, "唐", (618, 907))], False),
        ((("甲乙",), None, None), [(("甲乙",), 829, 874)], False),
        ((("戊己", "甲乙"), 1711, 1799), [(("丙丁", "甲乙"), 1711, 1799)], False),
        ((("甲乙",), 1100, 1150), [(("甲乙",), None, None, "宋", (960, 1279))] * 2, False),
    ],
)
def test_two_authorities_people_are_joined_only_on_evidence(new, known, is_joined):
    others = [(n, Listed(f"dila:{n}", *each)) for n, each in enumerate(known, 1)]
    assert same_people([Listed("ctext:1", *new)], others) == ({"ctext:1": 1} if is_joined else {})
    assert same_people([Listed("dila:9", *new)], others) == {}
