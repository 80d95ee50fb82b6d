"""Which records are one object, and that the order of events makes no difference."""

import json
import random
from itertools import combinations

import pytest
from lxml import html

from catalog.changes import link_all
from catalog.curating.same_object import take_back, tell_apart
from catalog.errors import Refused
from catalog.links.same_object import joining, linking
from catalog.links.same_object.holders import MAX_RECORDS
from catalog.links.same_object.marks import hash_of, is_weak, marks_of
from catalog.links.same_object.reading import same_as
from catalog.models import Record
from catalog.search import SearchState
from catalog.search.service import search_in_rows
from tests.catalogue import content, project, put

LINK = "https://example.org/objects/7"


def is_proof(one, other):
    one, other = (set(marks_of(each.link, each.lines)) for each in (one, other))
    return not all(map(is_weak, one & other))


def add(slug, key="x", **elements):
    record = content(**{"title": f"{slug}之{key}"} | elements)
    return put({key: record}, project(slug, f"{slug}計畫", f"{slug}館"))[key]


def withdraw(slug, key="x"):
    put({key: None}, project(slug))


def objects():
    joined = same_as(list(Record.objects.values_list("id", flat=True)))
    return {frozenset([number, *others]) for number, others in joined.items()}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("http://example.org/a/7", "HTTPS://WWW.Example.org:443/a/7/"),
        ("http://example.org:80/a?id=7&dep=U", "http://example.org/a/?dep=U&amp;id=7#"),
        ("http://example.org/a?id=7", "http://example.org/a;jsessionid=F0?id=7&utm_source=x"),
        ("http://example.org/a", "http://example.org/a?fbclid=x"),
        ("http://example.org/玉璧/~a b", "http://example.org/%e7%8e%89%E7%92%A7/%7Ea%20b"),
        ("http://example.org/?q=%a5%c9", "http://example.org?q=%A5%C9"),
        ("http://example.org/#/item/7", "https://example.org#/item/7"),
        ("http://dx.doi.org/10.1/7", "https://doi.org/10.1/7"),
    ],
)
def test_links_that_differ_harmlessly_are_one(one, other):
    assert is_proof(content(link=one), content(link=other))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("/a?id=7", "/a?id=8"),
        ("/a#7", "/a#8"),
        ("/a#7", "/a"),
        ("/a/Xy", "/a/xy"),
        ("/a%2Fb", "/a/b"),
        ("/a?x=1%26y=2", "/a?x=1&y=2"),
        ("/a?q=%A5%C9", "/a?q=%A5%CA"),
        (":8080/a", "/a"),
        (".tw/a", "/a"),
        *((home, home) for home in ("", "/", "/index.html", "/zh-TW/Home/Index", "/?l=1", "/#/")),
    ],
)
def test_other_pages_and_home_pages_prove_nothing(one, other):
    one, other = (content(link=f"https://example.org{each}") for each in (one, other))
    assert not is_proof(one, other)


@pytest.mark.parametrize(
    ("identifier", "title", "proves"),
    [
        ("故玉002103", "翠玉白菜", True),
        ("20050560", "花瓶", True),
        ("12", "清乾隆霽青描金游魚轉心瓶", True),
        ("故畫001", "無題山水", True),
        ("1", "無題", False),
        ("No. 0012", "花瓶", False),
        ("2005.56", "Untitled #3", False),
        ("故畫001", "［無題］（二）", False),
        ("N/A", "翠玉白菜", False),
        ("不詳", "翠玉白菜", False),
        ("－", "翠玉白菜", False),
        ("IMG_0001", "img_0001", False),
    ],
)
def test_an_identifier_and_title_prove_unless_weak(identifier, title, proves):
    record = content(identifier=identifier, title=title)
    assert is_proof(record, record) == proves


def test_identifiers_and_titles_are_folded_and_both_are_needed():
    record = content(identifier=("編號", "NTM-A7"), title=("品名", "臺灣 地圖"))
    assert is_proof(record, content(identifier=["別館9", "ｎｔｍ-a7"], title="台灣地圖"))
    assert not is_proof(record, content(identifier="NTM-A8", title="臺灣地圖"))
    assert not is_proof(record, content(identifier="NTM-A7", title="澎湖地圖"))
    assert not is_proof(record, content(identifier="NTM-A", title="7臺灣地圖"))


def test_records_point_to_each_other_while_both_are_public(db, client):
    def listed(number):
        page = html.fromstring(client.get(f"/item/{number}/").text)
        links = page.xpath("//section[h2='也收錄於']//li")
        return [
            (each.find("a").get("href"), "".join(each.text_content().split())) for each in links
        ]

    a, b = add("a", link=LINK), add("b", link=LINK, title="<b>玉璧")
    assert listed(a) == [(f"/item/{b}/", "b計畫b館·<b>玉璧")]
    assert listed(b) == [(f"/item/{a}/", "a計畫a館·a之x")]
    assert client.get(f"/api/records/{a}").json()["same_as"] == [b]
    lines = client.get("/search/download.jsonl?sort=newest").getvalue().splitlines()
    assert [json.loads(line)["same_as"] for line in lines] == [[a], [b]]
    withdraw("b")
    assert (listed(a), client.get(f"/api/records/{a}").json()["same_as"]) == ([], [])


def test_a_link_proves_nothing_while_one_project_has_it_twice(db):
    a, b = add("a", link=LINK), add("b", link=LINK)
    add("a", "y", link=LINK)
    assert objects() == set()
    withdraw("a", "y")
    assert objects() == {frozenset([a, b])}


@pytest.mark.parametrize(
    ("identifier", "title", "is_local"),
    [
        *((each, "花瓶", True) for each in ("P001", "Ａ-001", "1-1", "2019.1")),
        ("故銅000123", "花瓶", False),
        ("P001", "清乾隆霽青描金游魚轉心瓶", False),
    ],
)
def test_links_that_differ_outweigh_a_local_serial(db, identifier, title, is_local):
    said = {"identifier": identifier, "title": title}
    both = {frozenset([add("a", link=LINK, **said), add("b", **said)])}
    assert objects() == both
    add("b", link="https://example.com/7", **said)
    assert objects() == (set() if is_local else both)


def test_a_link_proves_nothing_while_many_projects_have_it(db):
    numbers = [add(f"p{n}", link=LINK) for n in range(MAX_RECORDS + 2)]
    withdraw("p0")
    assert objects() == set()
    withdraw("p1")
    assert objects() == {frozenset(numbers[2:])}


def test_an_identifier_and_title_join_records_whose_link_is_common(db):
    records = {n: content(link=LINK, identifier=f"玉{n}", title="玉璧") for n in "123456789"}
    a, b = put(records, project("a")), put(records, project("b"))
    assert objects() == {frozenset([a[n], b[n]]) for n in records}


def test_marks_that_contradict_each_other_join_nothing(db):
    """One project's links have slipped by a row."""
    for slug, slip in (("a", 0), ("b", 1)):
        links = {f"玉{n}": f"{LINK}{n + slip}" for n in range(20)}
        records = {n: content(link=link, identifier=n, title="玉璧") for n, link in links.items()}
        put(records, project(slug))
    assert objects() == set()


def test_records_that_share_only_a_hash_are_not_joined(db):
    seen = {}
    links = (f"{LINK}/{random.Random(n).getrandbits(64)}" for n in range(10**6))
    link = next(
        each for each in links if seen.setdefault(hash_of(*marks_of(each, ())), each) != each
    )
    a = add("a", link=link)
    add("b", link=seen[hash_of(*marks_of(link, ()))])
    c = add("c", link=link)
    assert objects() == {frozenset([a, c])}


def test_a_distinction_changes_no_record_and_outlives_changes(db):
    a, b = add("a", link=LINK), add("b", link=LINK)
    before = list(Record.objects.order_by("id").values())
    tell_apart(b, a)
    tell_apart(a, b)
    assert (objects(), list(Record.objects.order_by("id").values())) == (set(), before)
    withdraw("a")
    add("a", link=LINK, title="改題")
    link_all()
    assert objects() == set()
    take_back(a, b)
    assert objects() == {frozenset([a, b])}


def test_only_records_of_one_object_can_be_told_apart(db):
    a, b = add("a", link=LINK), add("b")
    for other in (a, b, b + 1):
        with pytest.raises(Refused, match=r"同一物件|same object"):
            tell_apart(a, other)


def test_of_three_a_librarian_sends_away_only_the_one_named(db):
    a, b, c = (add(slug, link=LINK) for slug in "abc")
    tell_apart(b, a)
    assert objects() == {frozenset([b, c])}
    tell_apart(b, c)
    assert objects() == {frozenset([a, c])}


def test_of_three_those_that_share_more_stay_together(db):
    named = {"identifier": "玉7", "title": "玉璧"}
    a, b, c = add("a", link=LINK), add("b", link=LINK, **named), add("c", link=LINK, **named)
    tell_apart(a, b)
    assert objects() == {frozenset([b, c])}


def plain_objects(public, said):
    """`public` is {number: (project's slug, its marks)}, and `said` has each (record, other)."""

    def may_be_one(numbers):
        return len({public[n][0] for n in numbers}) == len(numbers) <= MAX_RECORDS

    def strength(a, b):
        holders = ([n for n in public if mark in public[n][1]] for mark in public[a][1])
        return sum(b in each and may_be_one(each) for each in holders)

    def differ(numbers):
        return any({a, b} <= set(numbers) for a, b in said)

    def joined(pairs, is_allowed):
        of = {n: frozenset([n]) for n in public}
        for a, b in pairs:
            if is_allowed(both := of[a] | of[b]):
                of |= dict.fromkeys(both, both)
        return of

    by_slug = sorted(public, key=lambda n: public[n][0])
    pairs = [pair for pair in combinations(by_slug, 2) if strength(*pair) and not differ(pair)]
    tied = joined(pairs, bool)
    pairs = [pair for pair in pairs if may_be_one(tied[pair[0]])]
    pairs.sort(key=lambda p: (-strength(*p), sum(b in p and a in tied[p[0]] for a, b in said)))
    return {each for each in joined(pairs, lambda ns: not differ(ns)).values() if len(each) > 1}


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "projects", "marks"), [(1, 3, 6), (2, 7, 12), (3, 5, 5)])
def test_any_history_ends_as_a_plain_model_says(db, monkeypatch, seed, projects, marks):
    monkeypatch.setattr(linking, "MARKS_AT_ONCE", seed**3)
    monkeypatch.setattr(joining, "READ_AT_ONCE", 2)
    chance, public, titles, said, sizes = random.Random(seed), {}, {}, set(), set()

    def publish():
        slug, records = f"p{chance.randrange(projects)}", {}
        for key in chance.sample("xy", chance.randint(1, 2)):
            link, identifier = (chance.randrange(marks) for _ in "ab")
            records[key] = content(
                link=f"{LINK}{link}" if chance.random() < 0.8 else "",
                identifier=f"玉{identifier}",
                title=chance.choice(["玉璧", "玉琮"]),
            )
            records[key] = records[key] if chance.random() < 0.75 else None
        for key, number in put(records, project(slug)).items():
            public.pop(number, None)
            if each := records[key]:
                pair = (each.title, *each.values_of("identifier"))
                public[number], titles[number] = (slug, {each.link, pair} - {""}), each.title

    expected = set()
    for _step in range(60):
        if (luck := chance.random()) < 0.2 and expected:
            pair = chance.sample(chance.choice(sorted(map(sorted, expected))), 2)
            tell_apart(*pair)
            said.add(tuple(pair))
        elif luck < 0.3 and said:
            said.remove(pair := chance.choice(sorted(said)))
            take_back(*chance.sample(pair, 2))
        elif luck > 0.95:
            link_all()
        else:
            publish()
        expected = plain_objects(public, said)
        assert objects() == expected
        rows = {(public[n][0], titles[n]) for n in set(public).difference(*expected)}
        for each in expected:
            is_alike = len({titles[n] for n in each}) == 1
            rows.add((public[min(each)][0], titles[min(each)]) if is_alike else each)
        assert search_in_rows(SearchState()).rows.known == len(rows)
        sizes |= set(map(len, expected))
    assert sizes >= {2, 3}
