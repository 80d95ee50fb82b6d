"""A template of [record] may be a table with a rule's options."""

import tomllib

import pytest
from django.core.management.base import CommandError

from catalog.records.properties import STORED
from importers.mapping import parse_mapping
from importers.mapping.loading import BadMapping
from importers.mapping.schema import TEMPLATE_KEYS
from tests.archive import HEADER, MAPPING, codes, outcomes, problem, row, run
from tests.importers.mapping.test_rules import mapped
from tests.workbench.screens import PROJECT, Screen

KEY = 'key = "{編號}"'
POINT = 'point = { template = "{緯度},{經度}", only_if = { field = "敏感", is = ["否"] } }'
WIDE = (*HEADER, "緯度", "經度", "敏感")


def with_record(line):
    return MAPPING.replace(KEY, f"{KEY}\n{line}")


def points(archive):
    return {key: item.properties["point"] for key, item in archive.items().items()}


def test_a_condition_keeps_a_point_private(archive):
    archive.map(with_record(POINT))
    flags = {"A1": "否", "A2": "是", "A3": ""}
    rows = [(*row(key), "23.5", "121.0", flag) for key, flag in flags.items()]
    summary = archive.publish(rows, header=WIDE)
    assert points(archive) == {"A1": (23.5, 121.0), "A2": None, "A3": None}
    assert "unlisted-field" not in codes(summary)


def test_each_template_of_a_list_has_its_own_options(archive):
    archive.map(
        with_record('image = ["https://a.test/{編號}.jpg", { field = "說明", split = [" / "] }]')
    )
    archive.publish([row("A1", note="https://a.test/x.jpg / https://a.test/y.jpg")])
    names = [each.rpartition("/")[2] for each in archive.items()["A1"].content.images]
    assert names == ["A1.jpg", "x.jpg", "y.jpg"]


def test_an_option_warns_as_it_does_in_a_rule(archive):
    theme = '{ field = "類別", values = { J = "器物:玉器" } }'
    archive.map(MAPPING.replace('"器物:{類別}"', theme))
    summary = archive.publish([row("A1", kind="J"), row("A2", kind="X")])
    assert archive.items()["A1"].content.themes == ("器物:玉器",)
    assert problem(summary, "unknown-code")["key"] == "A2"


def test_a_keys_options_may_change_only_while_the_keys_stay(archive):
    archive.map(MAPPING.replace(KEY, "key = { field = '編號', extract = 'A\\d+' }"))
    archive.publish([row("舊A1")])
    assert list(archive.items()) == ["A1"]
    with pytest.raises(CommandError, match="cannot change"):
        archive.map(MAPPING)
    same = MAPPING.replace(KEY, "key = { field = '編號', replace = [['舊', '']] }")
    assert outcomes(archive.map(same, "--publish")) == {"unchanged": 1}


def test_the_report_says_the_condition(archive, tmp_path):
    archive.map(with_record(POINT))
    run("mapping_report", "museum", "--output", tmp_path / "report.html")
    said = "座標取自「{緯度},{經度}」（僅在「敏感」為「否」時轉出）"
    assert said in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (
            'point = { feild = "a" }',
            "“point”: unknown key “feild”; the nearest valid key is “field”",
        ),
        ('image = [{ field = "a", spilt = [";"] }]', "the nearest valid key is “split”"),
        ("point = {}", "needs exactly one of “field” and “template”"),
        ('point = { field = "a", template = "{b}" }', "needs exactly one"),
        ('point = { field = " " }', "“field” is empty"),
        ('point = { template = "{" }', "a brace encloses no field name"),
        ('point = { field = "a", extract = "(" }', "“point”: “extract”"),
        ('point = { field = "a", only_if = { field = "b" } }', "needs exactly one of “is”"),
        ('point = [{ field = "a" }]', "“point” must be a text in quotes / a table with options"),
    ],
)
def test_a_wrong_table_is_refused_with_its_place(line, said):
    with pytest.raises(BadMapping) as refusal:
        parse_mapping(with_record(line))
    assert str(refusal.value).startswith("[record]: ")
    assert said in str(refusal.value)


# For each key of [record], a text that it takes.
TEXTS = {
    "key": "A1",
    "link": "https://a.test/1",
    "image": "https://a.test/1.jpg",
    "media": "https://a.test/1.mp3",
    "theme": "器物:玉器",
    "when": "1935",
    "point": "23.5,121",
    "parent": "A0",
    "known_as": "B1",
    "within": "總務類",
    "order": "12",
}
# Each option, and the cells from which it makes that text.
OPTIONS = {
    'only_if = { field = "b", is = ["是"] }': lambda text: [("a", text), ("b", "是")],
    "extract = '見(.+)。'": lambda text: [("a", f"見{text}。")],
    'split = ["＃"]': lambda text: [("a", f"＃{text}＃")],
    'replace = [["(暫)", ""]]': lambda text: [("a", f"(暫){text}")],
    'values = { X = "TEXT" }': lambda text: [("a", "X")],
    'join = ""': lambda text: [("a", text[:2]), ("a", text[2:] or "無")],
}


def given(key, source, *cells):
    keys = {"key": '"{id}"', key: source}
    written = ", ".join(f"{name} = {each}" for name, each in keys.items())
    result = mapped(f"record = {{ {written} }}", *cells)
    return (
        result.key if key == "key" else next(p for p in STORED if p.key == key).of(result.content)
    )


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("key", TEMPLATE_KEYS)
def test_every_key_takes_every_option(key, option):
    expected = given(key, '"{a}"', ("a", TEXTS[key]))
    assert expected
    for source in ('field = "a"', 'template = "{a}"'):
        table = f"{{ {source}, {option.replace('TEXT', TEXTS[key])} }}"
        assert given(key, table, *OPTIONS[option](TEXTS[key])) == expected


@pytest.mark.parametrize("key", TEMPLATE_KEYS)
def test_every_key_gives_nothing_where_its_condition_fails(key):
    table = '{ field = "a", only_if = { field = "b", is = ["是"] } }'
    assert not given(key, table, ("a", TEXTS[key]), ("b", "否"))


def test_a_key_takes_dates():
    assert given("key", '{ field = "a", dates = "iso" }', ("a", "1997/05/16")) == "1997-05-16"


@pytest.mark.parametrize("source", ['field = "說明"', 'template = "{說明} {題名}"'])
def test_the_form_keeps_and_edits_every_keys_options(archive, librarian, source):
    options = ", ".join([*OPTIONS, 'dates = "iso"'])
    keys = "\n".join(f"{key} = {{ {source}, {options} }}" for key in TEMPLATE_KEYS)
    head, rest = MAPPING.split("[record]")
    archive.map(mapping := f"{head}[record]\n{keys}\n{rest[rest.index('[[rule]]') :]}")
    archive.stage([row("A1")], header=("b", *HEADER[1:]))
    editor = Screen.at(librarian, f"{PROJECT}mapping/")
    assert editor.send("Download this mapping").text == mapping

    typed = {f"record__{key}__split": "、" for key in TEMPLATE_KEYS}
    edited = tomllib.loads(editor.send("Download this mapping", **typed).text)["record"]
    written = tomllib.loads(mapping)["record"]
    assert edited == {key: table | {"split": ["、"]} for key, table in written.items()}


def test_each_name_in_a_changed_value_gets_the_templates_own_text():
    table = '{ template = "https://a.test/{a}", replace = [["、", ";"]] }'
    images = given("image", table, ("a", "1.jpg、2.jpg"))
    assert images == ("https://a.test/1.jpg", "https://a.test/2.jpg")
