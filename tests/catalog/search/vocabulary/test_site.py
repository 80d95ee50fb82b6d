import pytest
from django.core.management.sql import emit_post_migrate_signal

from catalog.models import TermGroup, TermKey
from catalog.search.vocabulary.shipped import Entry, term_key
from catalog.search.vocabulary.site import MAX_EQUIVALENTS, site_entries
from catalog.search.vocabulary.site_store import add_groups

pytestmark = pytest.mark.django_db


def add(*groups, is_person=True, source="a.csv"):
    add_groups([each.replace(" ", "\n") for each in groups], is_person=is_person, source=source)


def equivalents(term):
    entry = site_entries([term_key(term)]).get(term_key(term))
    return " ".join(entry.equivalents) if entry else ""


def test_plain_groups_give_their_union_and_no_more():
    add("鏡 銅鏡", "鏡 眼鏡", "眼鏡 目鏡", is_person=False)
    assert [equivalents(each) for each in ("镜", "銅鏡", "目鏡")] == ["銅鏡 眼鏡", "鏡", "眼鏡"]


def test_a_heading_leads_only_to_its_own_group():
    add("鄭清之 鄭燮 鄭安晚", "鄭燮 鄭板橋")
    found = [equivalents(each) for each in ("鄭燮", "鄭板橋", "鄭清之", "鄭安晚")]
    assert found == ["鄭板橋", "鄭燮", "鄭安晚", "鄭清之"]


def test_a_well_known_name_is_not_taken_for_a_strangers_alias():
    add("鄭清之 鄭燮 鄭安晚", "道濟 石濤 大滌子")
    known = {"鄭燮": ("鄭板橋",), "石濤": ("大滌子",)}
    known = {term_key(name): Entry("person", others) for name, others in known.items()}
    found = site_entries([term_key(each) for each in ("鄭燮", "鄭清之", "石濤")], known)
    assert {entry.equivalents for entry in found.values()} == {("鄭安晚",), ("道濟", "大滌子")}


def test_a_shared_name_stands_for_nobody():
    add("慧遠 廬山遠 釋慧遠", "慧遠 淨影遠 釋慧遠", "一如 退翁 天竺如", "弘儲 退翁")
    assert [equivalents(each) for each in ("慧遠", "廬山遠", "退翁", "弘儲")] == [""] * 4
    assert equivalents("一如") == "天竺如"


def test_two_files_may_have_the_same_person():
    add("蘇軾 蘇東坡 蘇子瞻")
    add("蘇軾 蘇東坡 蘇長公", source="b.csv")
    assert equivalents("蘇軾") == "蘇東坡 蘇子瞻 蘇長公"
    assert equivalents("蘇長公") == "蘇軾 蘇東坡"


@pytest.mark.parametrize(
    "title", ["靜", "大師", "文忠", "文忠公", "太祖", "武皇帝", "張氏", "光祿大夫", "道[辰*殳]"]
)
def test_a_title_is_nobodys_name(title):
    add(f"慧靜 {title} 淨光（尼）")
    assert (equivalents("慧靜"), equivalents(title)) == ("淨光", "")


def test_a_lookup_is_bounded(django_assert_num_queries):
    add("朱熹 晦翁 " + " ".join(f"朱{chr(0x5C71 + n)}翁" for n in range(30)))
    add(*(f"鏡 鏡{n}" for n in range(50)), is_person=False)
    others = [f"無{n}" for n in range(1200)]
    with django_assert_num_queries(1):
        assert site_entries(others) == {}
    with django_assert_num_queries(2):
        found = site_entries([*others, term_key("晦翁"), term_key("鏡")])
    name, plain = found[term_key("晦翁")], found[term_key("鏡")]
    assert (name.kind, name.equivalents[0], plain.kind) == ("name", "朱熹", "")
    assert len(name.equivalents) == len(plain.equivalents) == MAX_EQUIVALENTS


def test_keys_of_another_folding_are_made_again_on_migrating():
    add("臺北 北市", is_person=False)
    TermKey.objects.filter(is_heading=True).update(key="stale")
    TermGroup.objects.update(keyed_by="earlier")
    emit_post_migrate_signal(0, False, "default")
    assert (equivalents("台北"), equivalents("stale")) == ("北市", "")
