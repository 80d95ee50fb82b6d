"""What every engine must answer about title order and suggestions."""

import pytest

from catalog import search
from tests.catalogue import content, put

pytestmark = pytest.mark.usefixtures("each_engine")


def test_titles_by_strokes_and_by_reading(keys):
    volumes = ["欽定四庫全書" * 9 + each for each in ("卷二", "卷三", "卷十", "卷二十一")]
    latin = ["Vol. 2", "Vol. 10", '"Yak"', "The Zebra", "さくら"]
    by_strokes = ["1895", "九歌", "三國演義", "台北", "𠊎講客", *volumes, "臺中", *latin]
    put({title: content(title=title) for title in sorted(by_strokes, reverse=True)})
    assert keys(sort="strokes") == keys(sort="title") == by_strokes
    by_reading = ["1895", "台北", "臺中", "九歌", *volumes, "三國演義", "𠊎講客", *latin]
    assert keys(sort="reading") == by_reading
    assert keys("卷", sort="reading", per_page=2, page=2) == volumes[2:]


@pytest.mark.parametrize("sort", ["strokes", "reading"])
def test_equal_titles_keep_their_order_when_one_changes(keys, sort):
    numbers = put({key: content(title="玉璧") for key in "abc"})
    put({"a": content(title="《玉璧》")})
    assert keys(sort=sort) == sorted(numbers, key=numbers.get)


def test_suggestions_from_inside_come_after_those_that_start_so():
    put(
        {
            "a": content(title="玉鼻煙壺", description="鼻煙不該出現"),
            "b": content(title="鼻煙碟與一把很長的匙", subject="清代鼻烟；玉器"),
            "c": content(title="Beach", creator="Maurice Prendergast"),
            "d": content(title="Apprendre", type="Prendre"),
        }
    )
    assert search.suggest("鼻煙") == ["鼻煙碟與一把很長的匙", "玉鼻煙壺", "清代鼻烟"]
    assert search.suggest("鼻煙", limit=1) == ["鼻煙碟與一把很長的匙"]
    assert search.suggest("Prend") == search.suggest("maurice p") == ["Maurice Prendergast"]
    assert search.suggest("p") == search.suggest("。") == search.suggest("煙玉") == []


def test_a_title_of_many_records_does_not_crowd_out_the_others():
    coins = {str(n): content(title="乾隆通寶") for n in range(100)}
    put({**coins, "other": content(title="清 光緒通寶 母錢")})
    assert search.suggest("通寶") == ["乾隆通寶", "清 光緒通寶 母錢"]


def test_nothing_is_suggested_from_inside_what_is_not_public():
    put({key: content(title=f"{key}秘密玉璧") for key in "甲乙丙"})
    put({"甲": None, "乙": content(title="花鳥")})
    assert search.suggest("秘密") == ["丙秘密玉璧"]
