"""Two web processes on one PostgreSQL and one SolrCloud."""

import json
import time

import pytest

from tests.archive import csv_text, row
from tests.installation import Installation, fetch, request, wait_until
from tests.postgresql import (
    database_in,
    postgresql,  # noqa: F401
)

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

        deadline = time.monotonic() + 600
        while b'"count":3' not in request(first + JADE)[2] and time.monotonic() < deadline:
            time.sleep(0.5)
        assert agreed_count() == 3
    two.run("verify")


@pytest.mark.solr
@pytest.mark.slow
def test_an_index_is_not_rebuilt_with_fewer_replicas(tmp_path, cloud):
    both = cloud.url("replicas")
    site = Installation(tmp_path / "site", UNIONCAT_SOLR_URL=both).with_project()
    site.run("create_collection")

    def cluster():
        status = f"http://127.0.0.1:{cloud.ports[0]}/solr/admin/collections?action=CLUSTERSTATUS"
        return json.loads(fetch(status))["cluster"]

    cloud.kill(1)
    try:
        wait_until(lambda: len(cluster()["live_nodes"]) == 1)
        # One address may be a balancer's.
        for url in (both, both.split(",")[0]):
            site.environment["UNIONCAT_SOLR_URL"] = url
            refused = site.attempt("rebuild_index")
            assert (refused.returncode, "needs 2 Solr nodes" in refused.stderr) == (1, True)
    finally:
        cloud.revive()
    site.run("rebuild_index")
    live = cluster()["collections"][cluster()["aliases"]["replicas"]]
    assert len(live["shards"]["shard1"]["replicas"]) == 2
