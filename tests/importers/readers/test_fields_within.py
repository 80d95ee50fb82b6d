"""Names that reach within a row, and templates that keep to one occurrence."""

import json

import pytest
from django.core.management import CommandError

from catalog.errors import Refused
from importers.mapping import Mapper, parse_mapping
from importers.readers import ReadOptions, open_source
from importers.rows.nodes import Node
from tests.archive import HEADER, MAPPING, codes, outcomes, problem, row, run
from tests.importers.repairs.earlier import as_an_earlier_release_left_it

START = (
    'format = 1\nproject = { slug = "a", name = "a", institution = "a" }\nrecord.key = "{編號}"\n'
)


def mapping_of(template, *listed, file=""):
    unmapped = [
        f'[[unmapped]]\nfield = {json.dumps(name)}\nreason = "internal"\n' for name in listed
    ]
    rule = f'[[rule]]\nelement = "title"\ntemplate = {json.dumps(template)}\n'
    return parse_mapping(START + file + rule + "".join(unmapped))


@pytest.fixture
def read(tmp_path):
    def read(text, options=None):
        (tmp_path / "file").write_text(text)
        with open_source(tmp_path / "file", "file", options or ReadOptions()) as source:
            return [each.tree for each in source.rows]

    return read


@pytest.fixture
def lines(read):
    def lines(text, template, *listed):
        mapping = mapping_of(template, *listed)
        (row,) = read(text, mapping.read_options)
        return Mapper(mapping).map(row, "xml").content.values_of("title")

    return lines


def xml(fields):
    return f"<品><編號>A1</編號>{fields}</品>"


def one(**fields):
    return json.dumps({"編號": "A1", **fields})


def csv(cell):
    return '編號,格\nA1,"' + cell.replace('"', '""') + '"\n'


NAMES = xml(
    '<name type="personal"><namePart>王甲</namePart>'
    "<role><roleTerm>Creator</roleTerm></role></name>"
    "<name><namePart>李乙</namePart><role><roleTerm>donor</roleTerm></role></name>"
    '<identifier type="isbn">978</identifier><identifier type="a/b]">12</identifier>'
)
ADDRESSES = "[{'cityName': '嘉義市', 'n': 1}, {'cityName': '臺南市', 'dist': {'name': '東區'}}]"


@pytest.mark.parametrize(
    ("text", "template", "expected"),
    [
        (NAMES, '{identifier[@type="isbn"]}', ["978"]),
        (NAMES, "{identifier[@type='a/b]']}", ["12"]),
        (NAMES, '{name[role/roleTerm="creator"]/namePart}', ["王甲"]),
        (NAMES, '{name[role/roleTerm!="creator"]/namePart}', ["李乙"]),
        (NAMES, "{name[not(@type)]/namePart}", ["李乙"]),
        (NAMES, '{name[@type][role/roleTerm="donor"]/namePart}', []),
        (NAMES, "{name[@type]/namePart} {name/role/roleTerm}", ["王甲 Creator"]),
        (NAMES, '{identifier[@type="isbn"]}/{identifier[@type="a/b]"]}', ["978/12"]),
        (NAMES, "{identifier/@type} {identifier}", ["isbn 978", "a/b] 12"]),
        (one(人=[{"名": "甲", "類": 1}, {"名": "乙", "類": 2}]), '{人[類="2"]/名}', ["乙"]),
        (csv(ADDRESSES), "{格/cityName}", ["嘉義市", "臺南市"]),
        (csv(ADDRESSES), "{格/cityName}{格/dist/name}", ["臺南市東區"]),
        (csv(ADDRESSES), '{格[n="1"]/cityName}', ["嘉義市"]),
        (csv(ADDRESSES), "{格}", [ADDRESSES]),
        (csv('{"a": [true, null, 2.0]}'), "{格/a}", ["true", "2"]),
        (csv('["陶", "瓷"]'), "{格/@item}", ["陶", "瓷"]),
        (csv("[1935]"), "{格/@item}", []),
        (
            csv('<a target=_blank href="http://a.example/?b&amp;c">連</a>'),
            "{格/@href}",
            ["http://a.example/?b&c"],
        ),
        ("編號,尺寸[cm],長/寬\nA1,3,4\n", "{尺寸[cm]}×{長/寬}", ["3×4"]),
    ],
)
def test_a_name_reaches_within(lines, text, template, expected):
    assert lines(text, template) == expected


@pytest.mark.parametrize(
    ("text", "prefix"),
    [
        (xml("<姓名>王甲</姓名><角色/><姓名>李乙</姓名><角色>譯者</角色>"), ""),
        (xml("<姓名>李乙</姓名><角色>譯者</角色><姓名>王甲</姓名><角色>無</角色>"), ""),
        (xml("<姓名>李乙</姓名><角色>譯者</角色><姓名>王甲</姓名><角色/>"), ""),
        (xml("<人><姓名>王甲</姓名></人><人><姓名>李乙</姓名><角色>譯者</角色></人>"), "人/"),
        (xml("<人><角色>著者</角色></人><人><角色>譯者</角色><姓名>李乙</姓名></人>"), "人/"),
        (one(人=[{"姓名": "王甲"}, {"姓名": "李乙", "角色": "譯者"}]), "人/"),
        (one(姓名=["李乙", "王甲"], 角色=["譯者", None]), ""),
        (csv("[{'姓名': '王甲'}, {'姓名': '李乙', '角色': '譯者'}]"), "格/"),
    ],
)
def test_a_gap_gives_nobody_anothers_role(lines, text, prefix):
    assert lines(text, f"{{{prefix}姓名}}（{{{prefix}角色}}）") == ["李乙（譯者）"]


def test_a_field_outside_the_repeated_part_goes_with_every_occurrence(lines):
    text = xml("<人><姓名>王甲</姓名></人><人/><人><姓名>李乙</姓名><姓名>李丙</姓名></人>")
    assert lines(text, "{編號} {人/姓名}") == ["A1 王甲", "A1 李乙", "A1 李丙"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("{245$a}", ["甲", "A"]),
        ("{245$ba}", ["甲 乙", "B A"]),
        ("{245$a}/{245$c}", ["A/C"]),
        ('{245[$c="C"]$ab}', ["B A"]),
        ("{008/5-7}", ["chi"]),
        ("{008/3-4}", []),
    ],
)
def test_marcs_names(name, expected):
    first = [Node("$a", "甲"), Node("$b", "乙")]
    second = [Node("$b", "B"), Node("$a", "A"), Node("$c", "C")]
    row = Node(
        children=[Node("008", "990  chi"), Node("245", None, first), Node("245", None, second)]
    )
    assert Mapper(mapping_of(name)).map(row, "marc").content.values_of("title") == expected


@pytest.mark.parametrize(
    ("text", "template", "listed", "expected"),
    [
        (NAMES, "{name/namePart}", 'name[role/roleTerm="donor"]', ["王甲"]),
        (NAMES, "{identifier}", 'identifier[@type="isbn"]', ["12"]),
        (xml('<註>甲<x a="1">密</x><x>乙</x></註>'), "{註}", '註/x[@a="1"]', ["甲乙"]),
        (csv(ADDRESSES), "{格}", "格/n", []),
        (csv(ADDRESSES), "{格/cityName}", "格/n", ["嘉義市", "臺南市"]),
        (csv(ADDRESSES), "{編號}{格/cityName}", '格[n="1"]', ["A1臺南市"]),
    ],
)
def test_a_listed_part_shows_in_no_other_name(lines, text, template, listed, expected):
    assert lines(text, template, listed) == expected


@pytest.mark.parametrize(
    ("within", "expected"),
    [
        ("上<lb/>下", ["上\n下"]),
        ("上\n  <lb/>\n  下", ["上\n下"]),
        ('上<lb break="no"/>下', ["上下"]),
        ("<p>上</p> <p>下<emph>文</emph></p>", ["上\n下文"]),
        ("<emph>全文</emph>", ["全文"]),
        ("<p>上</p><內部註>密</內部註>", ["上"]),
        ("<內部註>密</內部註>", []),
    ],
)
def test_markup_is_part_of_the_text(lines, within, expected):
    assert lines(xml(f"<說明>{within}</說明>"), "{說明}") == expected


MAKERS = [{"編號": "P1", "名稱": "王甲"}, {"編號": "P2", "名稱": "李乙"}]
XML_MAKERS = "".join(
    f"<作者><編號>{each['編號']}</編號><名稱>{each['名稱']}</名稱></作者>" for each in MAKERS
)
POT = xml(f"<名稱>茶壺</名稱>{XML_MAKERS}")


@pytest.mark.parametrize("known", [(), ("編號", "名稱")])
@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (POT, ["A1"]),
        (f"<藏>{POT}</藏>", ["A1"]),
        (f"<藏>{POT}{POT}</藏>", ["A1", "A1"]),
        (one(名稱="茶壺", 作者=MAKERS), ["A1"]),
        (f"[{one(名稱='茶壺', 作者=MAKERS)}]", ["A1"]),
        (json.dumps({"total": 2, "status": "ok", "data": MAKERS}), ["P1", "P2"]),
        (f"<藏><名稱>某館</名稱>{XML_MAKERS}</藏>", ["P1", "P2"]),
    ],
)
def test_a_records_makers_are_not_taken_for_the_records(read, text, keys, known):
    rows = read(text, ReadOptions(known_fields=known))
    assert [dict(row.cells)["編號"] for row in rows] == keys


def test_a_projects_record_level_stays(archive):
    def pot(key):
        return f"<品><編號>{key}</編號><題名>壺</題名><類別>陶</類別></品>"

    archive.publish(f"<藏>{pot('A1')}{pot('A2')}</藏>")
    case = f"<箱><編號>B</編號><題名>箱</題名><類別>木</類別><說明>大</說明>{pot('A1')}</箱>"
    assert outcomes(archive.stage(case)) == {"unchanged": 1}


SHOWN = "<館><展出><品><編號>A1</編號></品></展出><庫存><品><編號>A2</編號></品></庫存></館>"


def test_the_record_may_be_the_end_of_a_path(read):
    assert [each.cells for each in read(SHOWN, ReadOptions(record="展出/品"))] == [[("編號", "A1")]]
    text = json.dumps({"展出": {"品": [{"編號": "A1"}]}, "庫存": {"品": [{"編號": "A2"}]}})
    assert [each.cells for each in read(text, ReadOptions(record="庫存/品"))] == [[("編號", "A2")]]


def test_a_record_that_matches_nothing_is_refused(archive):
    archive.map(MAPPING + '[file]\nrecord = "借出/品"\n')
    with pytest.raises(CommandError, match="no “借出/品” record"):
        archive.stage(SHOWN)


@pytest.mark.parametrize(
    ("members", "known", "keys"),
    [
        ({"A1": {"名稱": "壺"}, "A2": {"名稱": "杯"}}, (), ["A1", "A2"]),
        ({"A1": {"名稱": "壺"}, "A2": {"名稱": "杯"}}, ("名稱",), ["A1", "A2"]),
        ({"n": 2, "data": {"甲": {"名稱": "壺"}}}, ("@key", "名稱"), ["甲"]),
        ({"作者": {"名稱": "甲"}, "捐贈者": {"名稱": "乙"}}, (), [None]),
        ({"A1": {"名稱": "壺"}, "A2": {"名稱": "杯"}}, ("A1/名稱", "A2/名稱"), [None]),
    ],
)
def test_json_keyed_by_id(read, members, known, keys):
    rows = read(json.dumps(members), ReadOptions(known_fields=known))
    assert [dict(row.cells).get("@key") for row in rows] == keys


def test_a_structure_shown_whole_is_pointed_out_with_its_fields(archive):
    summary = archive.publish(
        [row("A1", note="[{'code': 'A7', 'name': '車站'}]"), row("A2", note="[無題]")]
    )
    warning = problem(summary, "raw-structure")
    assert (warning["count"], "說明/code、說明/name" in warning["message"]) == (1, True)
    summary = archive.map(MAPPING.replace('field = "說明"', 'field = "說明/name"'), "--publish")
    assert archive.values("description") == {"A1": ["車站"], "A2": []}
    assert codes(summary).isdisjoint({"raw-structure", "missing-field", "unlisted-field"})
    summary = archive.stage([row("A3", note="[{'nmae': '車站'}]")], header=HEADER)
    assert "“說明/nmae”" in problem(summary, "missing-field")["message"]


def test_rows_that_an_earlier_release_kept_are_read_again_for_their_nesting(archive):
    people = "<人><姓名>王甲</姓名></人><人><姓名>李乙</姓名><角色>譯者</角色></人>"
    archive.publish(xml(f"<題名>壺</題名><類別>陶</類別>{people}"))
    as_an_earlier_release_left_it()
    run("migrate")
    archive.map(
        MAPPING.replace('field = "說明"', 'template = "{人/姓名}（{人/角色}）"'), "--publish"
    )
    assert archive.values("description") == {"A1": ["李乙（譯者）"]}


ITEMS = [{"編號": f"B{n}", "名稱": "杯"} for n in range(3)]
XML_ITEMS = "".join(f"<item><編號>B{n}</編號><名稱>杯</名稱></item>" for n in range(3))
KEYED_MAKERS = {each["編號"]: each for each in MAKERS}


@pytest.mark.parametrize("known", [(), ("編號", "名稱")])
@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (f"<channel><編號>C</編號><名稱>館</名稱>{XML_ITEMS}</channel>", ["B0", "B1", "B2"]),
        (one(名稱="館", items=ITEMS), ["B0", "B1", "B2"]),
        (
            json.dumps({"items": ITEMS * 2, "donors": MAKERS[:1], "staff": MAKERS[1:]}),
            ["B0", "B1", "B2"] * 2,
        ),
        (one(名稱="壺", 作者=KEYED_MAKERS), ["A1"]),
        (xml("<名稱>壺</名稱>" + XML_MAKERS * 8), ["A1"]),
    ],
)
def test_the_names_of_levels_tell_a_wrapper_from_a_record(read, text, keys, known):
    assert [dict(row.cells)["編號"] for row in read(text, ReadOptions(known_fields=known))] == keys


def test_two_levels_that_could_both_be_the_record_are_pointed_out(archive):
    inner = "<件><編號>B</編號><題名>蓋</題名><類別>陶</類別></件>"
    summary = archive.stage(xml(f"<題名>壺</題名><類別>陶</類別>{inner * 2}"))
    assert "“件” was taken for a part" in problem(summary, "file-note")["message"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (xml("<n>甲</n><n>乙</n><r>譯</r><n>丙</n><r>繪</r><n>丁</n><r/>"), ["乙譯", "丙繪"]),
        ("編號,n,n,r,n,r\nA1,甲,,譯,丙,繪\n", ["甲譯", "丙繪"]),
        ("編號,n,n,r,n,r\nA1,甲,乙,譯,丙,\n", ["乙譯"]),
        ("編號,n,r,n,r,n\nA1,甲,,乙,譯,\n", ["乙譯"]),
        ("編號,n,n,n,r,r\nA1,甲,乙,丙,譯,繪\n", ["甲、乙、丙譯、繪"]),
    ],
)
def test_fields_that_repeat_unevenly_pair_by_their_order_in_the_row(lines, text, expected):
    assert lines(text, "{n}{r}") == expected


@pytest.mark.parametrize(
    ("cell", "name", "expected"),
    [
        ("[{'n': '丙', 'x': nan, 'd': datetime.date(1935, 1, 2)}]", "格/n", ["丙"]),
        ("[{'n': nan}]", "格/n", []),
        ('[{"n": 1.10}]', "格/n", ["1.10"]),
        (
            '<a href="http://a.example/?a=1&copy=2">a</a>',
            "格/@href",
            ["http://a.example/?a=1&copy=2"],
        ),
        ("[[0x" + "f" * 5000 + "]]", "格/@item", []),
    ],
    ids=range(5),
)
def test_cells_as_programs_write_them(lines, cell, name, expected):
    assert lines(csv(cell), f"{{{name}}}") == expected


def test_a_structure_that_is_cut_short_does_not_show_a_listed_part(lines, archive):
    cell = "[{'n': '丙', 'tel': '0914"
    assert lines(csv(cell), "{格}", "格/tel") == []
    assert "raw-structure" in codes(archive.stage([row("A1", note=cell)]))


def test_a_test_does_not_get_round_an_internal_field():
    with pytest.raises(Refused, match="keeps private"):
        mapping_of("{n[not(@x)]}", "n")
