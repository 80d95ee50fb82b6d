"""The re-use facet, on each engine."""

import lxml.html

from tests.catalogue import content, put

RECORDS = {
    "free": content(title="碗", rights="公眾領域標章"),
    "credit": content(title="盤", rights=("授權", "CC BY 4.0")),
    "limited": content(title="瓶", rights="姓名標示-非商業性-禁止改作"),
    "reserved": content(title="鏡", rights="In Copyright"),
    "viewing": content(title="硯", rights="本作品授權採用僅供瀏覽"),
    "silent": content(title="壺"),
}


def test_records_are_counted_and_found_by_how_freely_they_may_be_used(each_engine, client):
    put(RECORDS)

    def api(**parameters):
        return client.get("/api/records", parameters).json()

    def found(reuse):
        return {each["key"]: each["licence"] for each in api(reuse=reuse)["results"]}

    counted = [(each["value"], each["count"]) for each in api()["facets"]["reuse"]]
    assert counted == [("open", 2), ("limited", 1), ("permission", 3)]
    assert found("open") == {"free": "pdm", "credit": "by"}
    assert found("permission") == {"reserved": "InC", "viewing": None, "silent": None}
    assert found(["open", "limited"]) == {"free": "pdm", "credit": "by", "limited": "by-nc-nd"}

    def offered(q):
        page = lxml.html.fromstring(client.get("/search", {"q": q}).content)
        return len(page.xpath("//a[contains(@href, 'reuse=')]"))

    assert (offered(""), offered("硯 OR 壺")) == (3, 0)
