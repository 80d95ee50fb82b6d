"""Both engines search within a collection, and keep its order."""

from tests.catalog.collections import in_a_collection, put_an_album
from tests.catalogue import put


def test_a_search_keeps_within_a_collection_and_follows_its_changes(each_engine, ask):
    def found(q="", **asked):
        return [item.key for item in ask(q, sort="order", **asked).items]

    whole, leaves = put_an_album(11)["album"], [str(n) for n in range(1, 12)]
    put({"alone": in_a_collection("花卉圖")})
    assert found(part_of=whole) == leaves
    assert found("花卉") == ["album", *leaves, "alone"]
    assert found("第2開", project="museum", within="書畫") == ["2"]
    put({"album": in_a_collection("花卉冊", within=("繪畫",))})
    assert (found(within="書畫"), found(within="繪畫")) == ([], ["album", *leaves])
