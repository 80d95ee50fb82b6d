"""Several real catalogues as one site, with both authorities, on a real server."""

import json
from urllib.parse import urlencode

import lxml.html
import pytest

from tests.installation import Installation, fetch

pytestmark = [pytest.mark.slow, pytest.mark.standalone]

DRAFTED = {
    "calligraphy": "palace-museum/d21書_s1.csv",
    "ministry": "culture-ministry/d41中正_s3.csv",
    "canon": "buddhist-canon",
    "taigi": "taigi-literature/pbk.xls",
    "steles": "steles",
}


@pytest.fixture(scope="module")
def address(tmp_path_factory, shared):
    folder = tmp_path_factory.mktemp("union")
    site = Installation(folder)
    site.run("migrate")
    for slug, name in DRAFTED.items():
        path, mapping = shared / "data" / name, folder / f"{slug}.toml"
        mapping.write_text(site.run("suggest_mapping", path, "--slug", slug), "utf-8")
        site.run("load_mapping", mapping)
        site.run("publish_batch", site.run_json("import_records", slug, path)["batch"])
    site.run("load_people", *sorted((shared / "data/authority").iterdir()))
    with site.serving() as address:
        yield address


def ask(address, route, **parameters):
    return json.loads(fetch(f"{address}/api/{route}?{urlencode(parameters)}"))


def records(address, **parameters):
    reply = ask(address, "records", per_page=100, **parameters)
    found = reply["results"]
    while reply["next"]:
        found += (reply := json.loads(fetch(reply["next"])))["results"]
    return found


def titles(found):
    return [next(e["value"] for e in each["lines"] if e["element"] == "title") for each in found]


def test_su_shi_has_his_works_and_mentions_apart(address):
    (su,) = [each for each in ask(address, "people", q="蘇東坡")["results"] if each["by"]]
    assert (su["name"], su["years"][1], len(su["same_as"])) == ("蘇軾", 1101, 2)
    works, mentions = (records(address, **{role: su["id"]}) for role in ("by", "about"))
    assert (len(works), len(mentions)) == (su["by"], su["about"])
    assert records(address, creator="蘇軾") == works
    assert any("蘇軾書尺牘" in title for title in titles(works))
    assert not any("臨蘇軾" in title for title in titles(works))
    assert any("臨蘇軾" in title for title in titles(mentions))
    assert {each["project"] for each in works + mentions} >= {"calligraphy", "ministry"}
    page = lxml.html.fromstring(fetch(su["url"]))
    counts = page.xpath("//section[@id]/h2/span/text()")
    assert counts == [str(len(works)), str(len(mentions))]


def test_xuanzang_has_his_76_translations(address):
    first = ask(address, "people", q="玄奘")["results"][0]
    assert (first["years"], first["by"]) == ([602, 664], 76)
    works = records(address, by="玄奘", project="canon")
    assert len(works) == 76
    assert all("玄奘" in str(each["lines"]) and "唐" in each["periods"] for each in works)


def test_japanese_rule_finds_the_taiwanese_literature_of_those_years(address):
    overlapping = records(address, project="taigi", year_from=1896, year_to=1944)
    wanted = [each for each in overlapping if each["years"][1] <= 1944]
    by_period = records(address, period="日治")
    assert len(wanted) == 483
    assert {each["number"] for each in wanted} <= {each["number"] for each in by_period}
    assert "steles" not in {each["project"] for each in by_period}
    assert ask(address, "records", q="日治", match="broad", project="taigi")["count"] >= len(wanted)
