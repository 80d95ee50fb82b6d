"""What is written in several ways: ISBNs and ISSNs, kana, repeating marks and dots."""

import pytest

from catalog.derived.licences.names import may_name_one
from catalog.models.people import Person
from catalog.text.highlighting import marked, snippet
from tests.catalogue import content, put

BOOKS = {
    "long": content(identifier="978-957-000-123-5"),
    "short": content(identifier=("ISBN", "9570001232 (平裝)")),
    "noted": content(description="另見 ＩＳＢＮ：957-000-123-2。"),
    "next": content(identifier="978-957-000-124-2"),
    "other prefix": content(identifier="979-957-000-123-4"),
    "accession": content(identifier=("登錄號", "957000123-2")),
    "x": content(identifier="ISBN 0-8044-2957-X ; 9780306406157"),
    "misprinted": content(identifier=("ISBN", "986-000-111-1")),
    "serial": content(identifier=("ISSN", "2434561X")),
    "dashed serial": content(identifier="0378-5955"),
}
THE_BOOK = {"long", "short", "noted"}
FOUND = {
    "9789570001235": THE_BOOK,
    "978 957 000 123 5": THE_BOOK,
    "ISBN957-000-123-2(平裝)": THE_BOOK,
    "ISBN-13: 978–957–000–123–5 (精裝)": THE_BOOK,
    "ｉｓｂｎ　９５７０００１２３２": THE_BOOK,
    '"978-9570001235"': THE_BOOK,
    "9570001232": THE_BOOK,
    "identifier:9789570001235": {"long", "short"},
    "(9789570001242 OR 080442957x) -0-306-40615-2": {"next"},
    "978-0-8044-2957-3": {"x"},
    "ISBN 9860001111": {"misprinted"},
    "2434-561x": {"serial"},
    "ISSN 0378 5955": {"dashed serial"},
    "03785955": {"dashed serial"},
}


def marks(pieces):
    return [each.text for each in pieces if each.marked]


@pytest.mark.parametrize("match", ["exact", "broad"])
def test_a_number_in_any_form_finds_its_book_and_no_other(each_engine, keys, ask, match):
    put(BOOKS)
    assert {query: set(keys(query, match=match)) for query in FOUND} == FOUND
    found = ask("9789570001235", match=match)
    assert found.items[-1].key == "noted"
    for text in ("ISBN 957-000-123-2 (平裝)", "長" * 3000 + "957-000-123-2"):
        assert marks(snippet(text, found.phrases)) == ["957-000-123-2"]
    # A wrong check digit, or a book that the catalogue lacks, has no close match.
    for query in ("978-957-000-123-6", "957-000-123-9", "978-957-000-125-9", "ISSN 0378-5956"):
        assert ask(query, match=match).count == 0, query


ALIKE = [
    ("佐々木", "佐佐木"),
    ("茶業ニ關スル件", "茶業に関する件"),
    ("キヤツプ", "きゃっぷ"),
    ("こゝろ", "ココロ"),
    ("いすゞ", "ｲｽｽﾞ"),
    ("霞ヶ關", "霞ケ関"),
    ("示範‧達邦", "示範·達邦"),
    ("新樂˙星躍", "新樂．星躍"),
]


def test_kana_marks_and_dots_find_each_other_and_are_marked_as_catalogued(each_engine, ask, keys):
    put({text: content(title=f"甲{text}乙", subject=text) for pair in ALIKE for text in pair})
    for pair in ALIKE:
        for typed in pair:
            assert set(keys(typed)) == set(keys(subject=typed)) == set(pair)
            found = ask(typed)
            assert [value.count for value in found.facets["subject"].values] == [2]
            for text in pair:
                assert marks(marked(f"甲{text}乙", found.phrases)) == [text]
                assert marks(snippet("長" * 3000 + text, found.phrases)) == [text]
    assert "佐々木" in keys("々木")


def test_voicing_counts_but_an_old_paper_without_it_is_a_close_match(db, ask, keys):
    put({"old": content(title="製造及ヒ販賣"), "dregs": content(title="カス")})
    assert keys("ガス") == []
    assert [item.key for item in ask("製造及び販賣").items] == ["old"]


def test_such_spellings_of_a_name_are_one_person(db):
    names = ["佐々木茂", "佐佐木茂", *(f"瓦歷斯{dot}諾幹" for dot in "‧·・･．•˙.")]
    put({name: content(creator=name) for name in names})
    assert sorted(Person.objects.public().values_list("records", flat=True)) == [2, 8]


def test_a_licence_in_hiragana_is_still_noticed():
    assert may_name_one("著作権あり")
