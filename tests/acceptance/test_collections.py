"""Real catalogues' collections, from their files to their trees."""

import csv
import tomllib

import lxml.html
import pytest

from tests.archive import codes, csv_text, run, run_json
from tests.importers.drafting.drafted import publish_under_draft

pytestmark = pytest.mark.slow

# As docs/collections.md has them.
ALBUMS = r"""[record]
parent = { field = "id", extract = '^(.{8})\d{5}$' }
known_as = { field = "id", extract = '^(.{8})0{5}$' }
order = "{id}"
"""


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def below(client, **asked):
    return client.get("/api/records", {"sort": "order", "per_page": 100, **asked}).json()


@pytest.mark.parametrize("is_drafted", [True, False])
def test_an_album_of_the_palace_museum_has_its_leaves_in_order(archive, client, shared, is_drafted):
    every = rows_of(shared / "data/palace-museum/d22帖_s1.csv")
    rows = [row for row in every if row["name"].startswith("三希堂法帖")]
    path = archive.file("albums.csv", csv_text([row.values() for row in rows], rows[0].keys()))
    if is_drafted:
        publish_under_draft(archive, path)
    else:
        text = (shared / "data/palace-museum.toml").read_text()
        archive.map(text.replace("[record]", ALBUMS).replace('"palace-museum"', '"museum"'))
        run_json("import_records", "museum", path, "--publish")
    (album,) = [
        e for e in archive.items().values() if e.content.title.split() == ["三希堂法帖（一）", "冊"]
    ]
    page = lxml.html.fromstring(client.get(album.path).text)
    assert page.xpath("//nav[@class='tree']//details//a/text()") == [
        "魏鍾繇薦季直表",
        "晉王羲之快雪時晴帖",
        "晉王羲之臨鍾繇千字文",
        "晉王羲之行穰帖",
        "晉王羲之彼土帖",
        "晉王羲之瞻近帖龍保帖",
    ]
    # Two sets have albums of one title, and each keeps its own leaves.
    twins = [
        e
        for e in archive.items().values()
        if e.content.title.split() == ["三希堂法帖（二十一）", "冊"]
    ]
    assert len(twins) == 2
    for twin in twins:
        stem = twin.content.values_of("identifier")[0][:8]
        own = sorted(r["id"] for r in rows if r["id"].startswith(stem))[1:]
        by_url = {row["url"]: row["id"] for row in rows}
        assert [by_url[e["link"]] for e in below(client, part_of=twin.number)["results"]] == own


def test_academia_historicas_27_fonds_are_a_tree(archive, client, shared):
    path = shared / "data/academia-historica/drnh_hits.csv"
    # The only row of one fonds has no 典藏號, which the draft takes for the key.
    publish_under_draft(archive, path, lambda draft: draft.replace("{典藏號}", "{申請序號}"))
    page = lxml.html.fromstring(client.get("/projects/museum/").text)
    fonds = page.xpath("//nav[@class='tree']/ul/li/a/text()")
    assert (len(fonds), set(fonds)) == (27, {row["全宗名稱"] for row in rows_of(path)})
    levels = ["國民政府", "內政", "內政總綱", "檢討建議反映", "省參議會各項內政措施建議"]
    first = below(client, project="museum", within=levels)["results"][0]
    assert (first["key"][-20:], first["within"]) == ("001-050060-00007-001", levels)
    counts = page.xpath("//nav[@class='tree']/ul/li/span/text()")
    assert sum(map(int, counts)) == len(archive.items())


def test_sanborns_1028_sheets_lie_under_their_maps(archive, client, shared):
    path = shared / "data/compound-objects/sanborn.csv"
    assert "missing-parent" not in codes(publish_under_draft(archive, path))
    records = [each for n in range(1, 14) for each in below(client, page=n)["results"]]
    keys = {each["number"]: each["key"] for each in records}
    sheets = [(each["key"], keys[each["parent"]]) for each in records if each["parent"]]
    rows = [(row["objectid"], row["parentid"]) for row in rows_of(path) if row["parentid"]]
    assert len(sheets) == 1028
    assert sorted(sheets, key=lambda each: each[1]) == sorted(rows, key=lambda each: each[1])


@pytest.mark.parametrize(
    ("name", "region"), [("taigi-literature/pbk.xls", "taiwan"), ("steles", "japan")]
)
def test_the_region_of_a_real_catalogue(db, shared, name, region):
    draft = tomllib.loads(run("suggest_mapping", shared / "data" / name))
    assert draft["project"].get("region") == region
