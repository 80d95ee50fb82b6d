"""Both engines search within a collection, and keep its order."""

import random
from dataclasses import replace

import pytest

from catalog.changes import link_all
from catalog.models.parts import Part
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


@pytest.mark.slow
def test_after_any_changes_the_tree_and_the_index_are_those_of_a_fresh_site(db, ask):
    chance, keys = random.Random(7), "abcdefgh"

    def any_record():
        said = {
            "parent": chance.choice(["", "n", *keys]),
            "known_as": chance.choice(["n", *[""] * 7]),
            "within": tuple(chance.choices("甲乙", k=chance.randrange(3))),
            "order": chance.choice(["", "1", "2"]),
        }
        title = chance.choice(["", "梅", "竹"][not said["parent"] :])
        record = in_a_collection(title, **{name: each for name, each in said.items() if each})
        return record if title else replace(record, lines=())

    def seen():
        every = [(each.number, each.content.title) for each in ask(sort="order").items]
        asked = [{"part_of": number} for number, _title in every]
        asked += [{"within": name} for name in "甲乙梅竹"] + [{"q": "梅"}]
        found = [[each.number for each in ask(sort="order", **each).items] for each in asked]
        return every, found, list(Part.objects.exclude(above=0, parts=0).order_by("id").values())

    for _round in range(6):
        for _change in range(3):
            put(
                {k: any_record() if chance.random() < 0.8 else None for k in chance.sample(keys, 2)}
            )
        before = seen()
        Part.objects.all().delete()
        link_all()
        assert seen() == before
