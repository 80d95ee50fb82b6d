"""What only several shards can get wrong. The contract runs on two as well."""

import random

import pytest
from django.core.management import CommandError, call_command

from catalog import search
from catalog.records.items import items_numbered
from catalog.search.clauses import EVERYTHING
from catalog.search.engines.base import Request
from catalog.search.engines.configured import engine
from catalog.search.engines.solr import engine as solr_engine
from catalog.search.engines.solr.client import Client, Mark, client_for
from catalog.search.facets.declared import FACETS
from catalog.search.index import sync
from tests.catalogue import content, put


def titled(title, keys):
    return {str(key): content(title=title) for key in keys}


def shards_of(client):
    cluster = client.admin("CLUSTERSTATUS")["cluster"]
    shards = cluster["collections"][client.live_collection()]["shards"].values()
    return [list(shard["replicas"].values()) for shard in shards]


@pytest.fixture
def lasting_mark(monkeypatch):
    monkeypatch.setattr(solr_engine, "SECONDS_UNCHECKED", 3600)


def indexed():
    snapshot = engine().snapshot()
    return snapshot.position, set(snapshot.versions())


@pytest.mark.solr
def test_no_shard_shows_a_change_before_all_can(two_shards, settings, monkeypatch):
    put(titled("玉璧", range(40)))
    before, seen, post = indexed(), [], Client.post
    cores = [
        Client(f"{one['base_url']}/{one['core']}")
        for (one,) in shards_of(client_for(settings.SOLR_URL))
    ]
    assert len(cores) == 2

    def post_and_commit_shard_by_shard(client, path, *arguments, **request):
        if not path.endswith("/update"):
            return post(client, path, *arguments, **request)
        reply = post(client, path, **request | {"params": request["params"] | {"commit": "false"}})
        for core in cores if request["params"].get("commit") else ():
            post(core, f"{core.name}/update?commit=true&distrib=false", json={})
            seen.append(indexed())
        return reply

    monkeypatch.setattr(Client, "post", post_and_commit_shard_by_shard)
    put(titled("玉琮", range(20, 60)) | {"0": None})
    after = indexed()
    assert (len(after[1]), list(sync.differences())) == (59, [])
    assert seen[0][0] == before[0]
    for position, versions in seen:
        # An index that is behind has its changed records left out by the reader.
        assert (position, versions) == after or (
            position == before[0] and before[1] & after[1] <= versions <= before[1]
        )


@pytest.mark.solr
def test_a_publish_that_fails_after_feeding_solr_leaves_no_trace(two_shards, settings, ask):
    put(titled("玉璧", range(10)))
    before, client = indexed(), client_for(settings.SOLR_URL)
    with engine().writer() as writer:
        writer.remove([number for number, _version in before[1]])
        writer.add(['{"number": 1000000, "version": 1, "title": "秘 密"}'.encode()])
    # As a node does when it starts again.
    client.post(f"{client.name}/update?commit=true", json={})
    assert indexed() == before
    for key in "ab":
        put(titled("玉琮", key))
        assert (ask("秘密").count, list(sync.differences())) == (0, [])


@pytest.mark.solr
def test_the_commonest_values_are_found_though_no_shard_has_them_near_its_top(two_shards):
    words = [f"a{n}" for n in range(300)] * 2 + ["x", "y", "z"] * 3
    put({str(n): content(title="器", subject=word) for n, word in enumerate(words)})
    field = FACETS["subject"].field
    counts = engine().snapshot().search(Request(EVERYTHING, sizes={field: 3})).counts
    assert counts[field] == {"x": 3, "y": 3, "z": 3}


@pytest.mark.solr
def test_searches_share_a_mark_until_a_publish_or_a_lost_collection(
    two_shards, lasting_mark, settings, keys, monkeypatch
):
    put(titled("玉璧", "a"))
    assert keys("玉") == ["a"]
    with monkeypatch.context() as patch:
        patch.delattr(Mark, "read")
        assert keys("璧") == ["a"]
    put(titled("玉璧", "b"))
    assert keys("玉") == ["a", "b"]
    client = client_for(settings.SOLR_URL)
    collection = client.live_collection()
    client.admin("DELETEALIAS", name=client.name)
    client.admin("DELETE", name=collection)
    assert keys("玉") == ["a", "b"]
    # The other tests count on two shards.
    call_command("create_collection", shards=2, replicas=1)


@pytest.mark.solr
def test_related_records_take_one_request_and_follow_a_publish(
    two_shards, lasting_mark, monkeypatch
):
    (item,) = items_numbered([put(titled("玉璧", "a") | titled("白玉璧", "b"))["a"]])
    assert [each.key for each in search.related(item)] == ["b"]
    put(titled("青玉璧", "c") | {"b": None})
    search.related(item)
    asked, select = [], Client.select
    monkeypatch.setattr(Client, "select", lambda *given: asked.append(given) or select(*given))
    assert ([each.key for each in search.related(item)], len(asked)) == (["c"], 1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [("--shards=0", "from 1 to 128"), ("--shards=129", "from 1"), ("--replicas=-1", "at least 1")],
)
def test_impossible_numbers_are_refused(db, flags, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("create_collection", flags)


@pytest.mark.solr
def test_more_replicas_than_nodes_are_refused(two_shards, settings):
    with pytest.raises(CommandError, match="3 replicas need as many Solr nodes, with 2 up"):
        call_command("create_collection", replicas=3)
    assert list(map(len, shards_of(client_for(settings.SOLR_URL)))) == [1, 1]


@pytest.mark.solr
@pytest.mark.slow
def test_a_layout_is_kept_and_changes_no_answer(db, settings, cloud, ask):
    settings.SOLR_URL, chance = cloud.url("layout"), random.Random(3)
    client = client_for(settings.SOLR_URL)

    def text(length):
        return "".join(chance.choices("玉璧琮青花瓷瓶山水圖龍紋", k=length))

    def answers():
        found = [
            ask(q, sort=by, page=2) for q in ("", "玉", "青 花") for by in ("", "title", "year")
        ]
        related = map(search.related, items_numbered(range(1, 40)))
        return [(each.count, each.items, each.facets) for each in found], list(related)

    def nodes():
        return [len({each["node_name"] for each in shard}) for shard in shards_of(client)]

    put({str(n): content(title=text(2 + n % 5), subject=text(3)) for n in range(900)})
    on_one = answers()
    assert (nodes(), all(on_one[1])) == ([2], True)
    call_command("create_collection", shards=3, replicas=1)
    made = client.live_collection()
    call_command("create_collection", shards=3)
    assert client.live_collection() == made
    call_command("rebuild_index")
    assert (nodes(), answers()) == ([1, 1, 1], on_one)
    call_command("create_collection", replicas=2)
    assert (nodes(), answers()) == ([2, 2, 2], on_one)
    assert sum(name.startswith("layout") for name in client.admin("LIST")["collections"]) == 1
