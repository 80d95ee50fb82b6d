"""Which encoding a file, or a name in a zip, is read in."""

import io
import zipfile

import pytest

from catalog.errors import Refused
from importers.readers import gather, record_files
from importers.readers.decoding import CHUNK
from tests.importers.readers import saving
from tests.importers.readers.saving import as_csv

pytestmark = pytest.mark.standalone

PLAIN_ROWS = b"".join(b"P%d,plain\n" % number for number in range(CHUNK // 2))


@pytest.fixture
def titles(tmp_path):
    def titles(content, **options):
        source, rows = saving.opened(tmp_path / "a", content, **options)
        return source.choices["encoding"], [row.cells[1][1] for row in rows]

    return titles


def table(*titles):
    return [["id", "title"], *([f"A{number}", title] for number, title in enumerate(titles))]


@pytest.mark.parametrize(
    ("encoding", "values"),
    [
        ("cp950", ["玉璧", "玉琮"]),
        ("cp950", ["敬敏", "景陽"]),
        ("cp950", ["恒春古城", "許功蓋在裏面", "€5"]),
        ("gb18030", ["中国发展报告", "经济概况"]),
        ("cp932", ["台湾総督府の写真", "絵はがき"]),
        ("cp949", ["대만 총독부의 사진 목록", "조선 시대의 그림과 글씨"]),
        # These are valid Big5 too, with user-defined characters.
        ("cp932", ["こんにちは世界"]),
        ("cp949", ["한국의 도자기", "훈민정음 해례본", "조선왕조실록"]),
        ("cp1252", ["Müller", "Société française"]),
        ("utf-8", ["玉"]),
        ("utf-16-be", ["玉璧", "玉琮"]),
    ],
)
def test_a_short_table_needs_no_setting(titles, encoding, values):
    assert titles(as_csv(table(*values), encoding)) == (encoding, values)


@pytest.mark.parametrize("encoding", ["utf-8", "cp950", "gb18030"])
def test_the_first_chinese_may_come_late(titles, encoding):
    content = b"id,title\n" + PLAIN_ROWS + "A1,台北故事的第一年\n".encode(encoding)
    found, values = titles(content)
    assert (found, values[-1]) == (encoding, "台北故事的第一年")


@pytest.mark.parametrize(
    ("code", "character"),
    [(b"\xfa\x40", "\ue000"), (b"\x8e\x40", "\ue311"), (b"\x81\x40", "\ueeb8")],
)
def test_big5s_user_defined_characters_read_as_on_windows(titles, code, character):
    content = as_csv(table("青花*瓷瓶", "臺灣府城圖"), "cp950").replace(b"*", code)
    assert titles(content) == ("cp950", [f"青花{character}瓷瓶", "臺灣府城圖"])


def test_an_xml_declaration_decides_where_the_text_is_too_short_to_tell(titles):
    assert titles(saving.as_xml(table("典藏"), "big5")) == ("cp950", ["典藏"])


def test_hong_kong_characters_need_their_encoding_stated(titles):
    values = ["深水埗", "邨屋的舊照片"]
    content = as_csv(table(*values), "big5hkscs")
    assert titles(content, encoding="big5-hkscs") == ("big5hkscs", values)
    assert "\ue000" <= titles(content)[1][0][-1] <= "\uf8ff"


def test_the_setting_decides_unless_the_file_is_marked_or_plainly_utf8(titles):
    # These two characters' bytes are valid UTF-8 too.
    assert titles(as_csv(table("学习"), "gbk"), encoding="gbk")[1] == ["学习"]
    assert titles(as_csv(table("玉"), "utf-8-sig"), encoding="big5") == ("utf-8", ["玉"])
    assert titles(as_csv(table("臺灣總督府的舊照片")), encoding="big5")[0] == "utf-8"


@pytest.mark.parametrize("before", [b"", PLAIN_ROWS], ids=["short", "long"])
@pytest.mark.parametrize(("encoding", "stated"), [("utf-8", ""), ("cp950", "big5")])
def test_undecodable_bytes_are_refused_with_their_line(titles, before, encoding, stated):
    sound = as_csv(table("臺灣總督府的舊照片"), encoding) + before
    line = sound.count(b"\n") + 1
    with pytest.raises(Refused, match=f"^a: Line {line} is not valid {encoding}.*“encoding”"):
        titles(sound + b"A2,\xa4 \n", encoding=stated)


@pytest.mark.parametrize("save", [saving.as_html, saving.as_spreadsheet_ml])
def test_a_workbook_that_is_text_names_its_encoding(titles, save):
    values = ["臺灣總督府的舊照片與明信片", "日治時期臺北市的街景，以及各地的風俗"]
    assert titles(save(table(*values)).encode("cp950")) == ("cp950", values)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("許功蓋/清冊", "cp950"), ("圖檔", "cp950"), ("一", "cp950"), ("历史档案目录", "gb18030")],
)
def test_a_zip_is_unpacked_under_its_names_in_a_code_page(tmp_path, name, encoding):
    stored = name.encode(encoding)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("x" * len(stored) + ".csv", as_csv(table("玉璧")))
        archive.writestr("__MACOSX/._a.csv", b"\0")
    raw = packed.getvalue().replace(b"x" * len(stored) + b".csv", stored + b".csv")
    (tmp_path / "a.zip").write_bytes(raw)
    gather([tmp_path / "a.zip"], tmp_path / "upload")
    assert record_files(tmp_path / "upload") == [tmp_path / f"upload/a/{name}.csv"]
