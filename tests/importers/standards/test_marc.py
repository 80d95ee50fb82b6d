"""MARC's two syntaxes, its encodings, and damaged records."""

import pytest

from catalog.errors import Refused
from importers.readers import limits
from tests.importers.readers.saving import read
from tests.importers.standards.marc_records import iso2709, marcxml

FIELDS = (
    "001 7",
    "008       s1999",
    "245 10$6880-01$aTaiwan tong shi /$APinyin",
    "880 10$6245-01$a臺灣通史 /",
    "880   $6500-00$a附註",
    "AVA   $bB2",
)


def titles(rows):
    return [row.problem or dict(row.cells)["245$a"] for row in rows]


def book(title, **options):
    return iso2709("001 1", title if isinstance(title, bytes) else f"245 10$a{title}", **options)


@pytest.mark.parametrize("write", [iso2709, marcxml])
def test_both_syntaxes_name_their_fields_alike(tmp_path, write):
    (row,) = read(tmp_path / "a", write(*FIELDS))
    assert [cell for cell in row.cells[1:-1] if "$6" not in cell[0] and "@ind" not in cell[0]] == [
        ("001", "7"),
        ("008", "######s1999"),
        ("245$a", "Taiwan tong shi /"),
        ("245/capital-A", "Pinyin"),
        ("245/@romanised", "1"),
        ("245$a", "臺灣通史 /"),
        ("500$a", "附註"),
        ("AVA$b", "B2"),
        ("@when", "西元1999年"),
        ("@type", "a"),
        ("@key", "7"),
    ]


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("恒春縣志：許功蓋的故事", "cp950"),
        ("中国发展报告与经济概况", "gb18030"),
        ("臺灣通史", "utf-8"),
    ],
)
@pytest.mark.parametrize("claimed", " a")
def test_the_bytes_tell_the_encoding_whatever_the_leader_says(tmp_path, title, encoding, claimed):
    leader = f"00000nam {claimed}2200000   4500"
    content = book("Plain") + book(title, encoding=encoding, leader=leader) + book("臺北市志")
    assert titles(read(tmp_path / "a.mrc", content)) == ["Plain", title, "臺北市志"]


@pytest.mark.parametrize(
    ("raw", "title"),
    [
        (b"T\xe5oky\xe5o caf\xe2e", "Tōkyō café"),
        (b"\xa1\xe2od\xe2z \xb0Ali", "Łódź ʻAli"),
        (b"\x1b$1!04 !BX\x1b(B 2", "中 文 2"),
        (b"H\x1bb2\x1bsO \x1b(NMIR\x1b(B", "H₂O мир"),
        (b"\x88The \x89end &#x81FA;", "The end 臺"),
    ],
)
@pytest.mark.parametrize("stated", ["", "MARC-8"])
def test_marc8(tmp_path, raw, title, stated):
    rows = read(tmp_path / "a.mrc", book(b"245 10\x1fa" + raw), encoding=stated)
    assert titles(rows) == [title]


def test_iso_5426_is_not_taken_for_marc8(tmp_path):
    with pytest.raises(Refused, match="ISO 5426"):
        read(tmp_path / "a.mrc", iso2709(b"200 1 \x1faSoci\xc2et\xc2e fran\xd0caise"))


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (book("乙書")[:-6], "lists 2 fields, and 1 are whole"),
        (book("乙書").replace(b"2450", b"245x"), "directory cannot be read"),
        (book(b"245 10\x1fa\x1b$1~~~"), "Field 245 is not valid marc-8"),
        (book("乙書的故事與其他").replace("乙".encode(), b"\xe4\xb9x"), "245 is not valid utf-8"),
        (book("乙書")[:-2] + b"x" * limits.MAX_MARC_RECORD_BYTES + b"\x1d", "longer than"),
    ],
    ids=["cut", "directory", "marc-8", "utf-8", "long"],
)
def test_a_damaged_record_spoils_only_itself(tmp_path, damaged, cause):
    first, second, third = titles(read(tmp_path / "a.mrc", book("甲") + damaged + book("丙")))
    assert (first, third) == ("甲", "丙")
    assert f"at byte {len(book('甲'))} " in second
    assert cause in second


def test_a_field_without_a_tag_spoils_only_its_record(tmp_path):
    records = [marcxml(f"245 10$a{title}") for title in "甲乙丙"]
    records[1] = records[1].replace('tag="245"', "")
    first, second, third = titles(read(tmp_path / "a.xml", "<c>" + "\n".join(records) + "</c>"))
    assert (first, third) == ("甲", "丙")
    assert "line 2 lacks its tag" in second


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + book("臺灣") + b"\r\n" + book("通史") + b"\r\n\x1a",
        (book("臺灣", encoding="cp950") + book("通史", encoding="cp950")).decode("cp950").encode(),
        book("臺灣")[:-1] + book("通史")[:-1],
        book("臺灣")[:30] + b"\r\n" + book("臺灣")[30:] + book("通史"),
    ],
    ids=["filler", "saved in another encoding", "no terminators", "wrapped"],
)
def test_harmless_faults_lose_nothing(tmp_path, content):
    assert titles(read(tmp_path / "a.mrc", content)) == ["臺灣", "通史"]


def test_fields_may_be_stored_out_of_the_directorys_order(tmp_path):
    record = iso2709("245 10$aTitle", "100 1 $aName")
    swapped = record[:24] + record[36:48] + record[24:36] + record[48:]
    cells = dict(read(tmp_path / "a.mrc", swapped)[0].cells)
    assert (cells["245$a"], cells["100$a"]) == ("Title", "Name")


def test_a_catalogue_may_use_more_subfields_than_a_table_may_have_columns(tmp_path):
    records = [iso2709(f"{tag} 10$a1$b2$c3") for tag in range(100, 400)]
    assert len(read(tmp_path / "a.mrc", b"".join(records))) == 300


def test_a_stated_encoding_decides(tmp_path):
    content = book("臺灣", encoding="cp950")
    assert titles(read(tmp_path / "a.mrc", content, encoding="big5")) == ["臺灣"]
    assert titles(read(tmp_path / "a.mrc", content, encoding="gb18030")) != ["臺灣"]
