"""The pages that are offered above the results."""

from dataclasses import replace

import lxml.html
import pytest

from catalog.models.people import Person
from tests.catalog.collections import in_a_collection, put_an_album
from tests.catalogue import content, project, put
from tests.people import BIOGREF, load_people

pytestmark = pytest.mark.django_db


@pytest.fixture
def offered(client):
    def offered(q, **parameters):
        """The words of each offer, and its address."""
        response = client.get("/search", {"q": q, **parameters})
        assert response.status_code == 200
        entries = lxml.html.fromstring(response.text).xpath("//nav[contains(@class, 'offers')]//li")
        return [
            (
                " ".join(" ".join(each.itertext()).replace("共", "").split()),
                each.find("a").get("href"),
            )
            for each in entries
        ]

    return offered


def authority(tmp_path, *people):
    """Loads people, each as names, a birth and a death."""
    rows = [
        f"A00000{number}:{place},A00000{number},{name},{born},{died},\n"
        for number, (names, born, died) in enumerate(people)
        for place, name in enumerate(names.split(), 1)
    ]
    load_people(tmp_path, "people.csv", BIOGREF + "".join(rows))


def test_a_person_is_offered_by_any_well_known_name(offered):
    put({"a": content(title="墨竹", creator="蘇軾"), "b": content(title="詩帖", creator="蘇軾 撰")})
    address = Person.objects.public().get().get_absolute_url()
    for typed in ("蘇軾", "苏轼", '"蘇軾"', "作者:蘇軾"):
        assert offered(typed) == [("人物 蘇軾 2 筆", address)]
    for typed in ("蘇東坡", "Su Shi"):
        assert offered(typed, match="exact") == [(f"人物 蘇軾 又名 {typed} 2 筆", address)]
    for typed in ("蘇軾 墨竹", "-蘇軾", "蘇軾 OR 米芾", "蘇軾 -臨", "題名:蘇軾", "蘇", "", "*"):
        assert offered(typed) == [], typed
    assert offered("蘇軾", page=2, per_page=1) == offered("蘇軾", has_image=0) == []


def test_namesakes_are_all_offered_and_everyday_words_are_not_names(offered, tmp_path):
    authority(
        tmp_path,
        ("周子安 溪南逸叟 如意", 1280, 1340),
        ("周子安", 330, 390),
        ("林無聞 溪南逸叟", 1500, 1560),
    )
    put({"a": content(creator="(元)周子安"), "b": content(creator="(東晉)周子安")})
    both = sorted(text for text, _address in offered("周子安"))
    assert both == ["人物 周子安 1280–1340 1 筆", "人物 周子安 330–390 1 筆"]
    # The other who bears it has no public record.
    assert [text for text, _ in offered("溪南逸叟")] == ["人物 周子安 1280–1340 又名 溪南逸叟 1 筆"]
    assert offered("如意") == offered("林無聞") == []


def test_a_theme_is_offered_by_its_names_if_it_has_records(offered):
    put(
        {
            "a": content(title="帖", themes=["書畫:法書"]),
            "b": content(title="尺牘", themes=["書畫:法書:尺牘"]),
        }
    )
    for typed in ("法書", "書法", "calligraphy", "主題:法书"):
        ((text, address),) = offered(typed)
        assert text == "內容主題 法書 書畫 2 筆"
        assert address.startswith("/search?theme=")
    assert [text for text, _ in offered("尺牘")] == ["內容主題 尺牘 書畫 › 法書 1 筆"]
    assert offered("漆器") == []


def test_a_whole_a_level_and_a_project_are_offered(offered, client):
    numbers = put_an_album(3)
    assert offered("花卉册") == [
        ("合集 花卉冊 示範博物館 書畫 › <b>冊頁</b> 3 筆", f"/item/{numbers['album']}/")
    ]
    ((text, address),) = offered("<b>冊頁</b>")
    assert text == "合集 <b>冊頁</b> 示範博物館 書畫 4 筆"
    assert "花卉冊 第1開" in client.get(address).text
    assert offered("館藏計畫") == [("計畫 館藏計畫 示範博物館 4 筆", project().get_absolute_url())]
    assert offered("花卉冊 第1開") == offered("花卉") == []


def test_a_collection_is_found_with_or_without_the_word_for_its_kind(offered):
    album = in_a_collection("澄清堂帖 冊", within=("臺灣省政府",))
    put({"album": album, "leaf": in_a_collection("一", parent="album")})
    for typed in ("澄清堂帖", "澄清堂帖冊", "澄清堂帖 冊", "台灣省政府全宗"):
        assert len(offered(typed)) == 1, typed


def test_only_the_largest_of_many_namesakes_are_offered_and_the_page_says_so(offered, client):
    put(
        {
            f"{size}-{n}": in_a_collection("件", within=(f"全宗{size}", "一般資料"))
            for size in range(1, 5)
            for n in range(size)
        }
    )
    assert [text.split()[-2] for text, _ in offered("一般資料")] == ["4", "3", "2"]
    assert "另有其他較小的同名合集" in client.get("/search?q=一般資料").text


def test_what_is_withdrawn_or_renamed_is_no_longer_offered(offered):
    put_an_album(1)
    put({"album": in_a_collection("山水冊", within=("書畫", "舊藏"))})
    put({"made": replace(content(creator="林小滿"), themes=("器物:漆器",))})
    names = ("山水冊", "舊藏", "林小滿", "漆器", "館藏計畫")
    assert [len(offered(name)) for name in ("花卉冊", *names)] == [0, 1, 1, 1, 1, 1]
    put({"album": None, "1": None, "made": None})
    assert [offered(name) for name in names] == [[]] * 5
