"""Two web processes on one PostgreSQL and one SolrCloud."""

import json
import time

import pytest

from tests.archive import csv_text, row
from tests.installation import Installation, fetch, request
from tests.postgresql import database_in, postgresql  # noqa: F401
from tests.solr import cloud  # noqa: F401

JADE = "/api/records?q=%E7%8E%89"


@pytest.mark.solr
def test_nodes_agree_and_outlive_solr(tmp_path, delivery, postgresql, cloud):  # noqa: F811
    shared = {"DATABASE_URL": database_in(postgresql), "UNIONCAT_SOLR_URL": cloud.url("cluster")}
    shared["UNIONCAT_BASE_URL"] = "http://catalog.example.org"
    one, two = (Installation(tmp_path / name, **shared) for name in ("one", "two"))
    one.with_project().run("create_collection")

    def publish(site, *keys):
        path = delivery.file("records.csv", csv_text(map(row, keys)))
        site.run("import_records", "museum", path, "--publish")

    with one.serving() as first, two.serving() as second:

        def agreed_count():
            answers = [fetch(address + JADE) for address in (first, second)]
            assert answers[0] == answers[1]
            return json.loads(answers[0])["count"]

        publish(one, "A1", "A2")
        assert agreed_count() == 2

        cloud.kill(0)
        try:
            assert agreed_count() == 2
            cloud.kill(1)
            publish(two, "A3")
            assert "玉璧" in fetch(f"{first}/item/3/")
            status, _headers, page = request(f"{first}/search?q=A1")
            assert (status, "搜尋" in page.decode()) == (503, True)
            assert json.loads(fetch(f"{second}/healthz"))["search"] == "unavailable"
        finally:
            cloud.revive()

        deadline = time.monotonic() + 90
        while b'"count":3' not in request(first + JADE)[2] and time.monotonic() < deadline:
            time.sleep(0.5)
        assert agreed_count() == 3
    two.run("verify")
