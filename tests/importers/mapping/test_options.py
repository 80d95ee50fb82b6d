"""A rule's `only_if`, `extract` and `replace`."""

import tomllib
from copy import deepcopy

import pytest
from django import forms

from catalog.errors import Refused
from importers.mapping.transforms import Extract, OnlyIf, Replace
from tests.importers.mapping.test_rules import mapped, texts


def lines(options, *cells, more=""):
    return texts(f'{{element="title", field="a", {options}}}', *cells, more=more)


@pytest.mark.parametrize(
    ("options", "value", "expected"),
    [
        (r"extract='\d+'", "高12寬3", ["12", "3"]),
        (r"extract='高(\d+)(公分)'", "高12公分", ["12"]),
        (r"extract='高(\d+)|寬(\d+)'", "高12寬3", ["12", "3"]),
        (r"extract='\p{Han}*'", "a玉璧b", ["玉璧"]),
        (r"extract='\d+'", "不詳", []),
        ("extract='(a+)+$'", "a" * 5000 + "!", []),
        ('replace=[["台","臺"],["臺北","北"],[".",""]]', "台北 a.b", ["北 ab"]),
        ('replace=[["暫",""]]', "暫", []),
        (
            """join="/",values={"臺"="島"},replace=[["台","臺"]],split=["、"],extract='<(.*)>'""",
            "甲<台、海>",
            ["島/海"],
        ),
    ],
    ids=lambda each: str(each)[:30],
)
def test_parts_are_extracted_and_replaced(options, value, expected):
    assert lines(options, ("a", value)) == expected


def test_replacements_cannot_fill_the_memory():
    pairs = ", ".join(['["a", "aaaaaaaaaa"]'] * 30)
    result = mapped(f'rule = [{{element="title", field="a", replace=[{pairs}]}}]', ("a", "a"))
    assert "long-value" in [problem.code for problem in result.problems]


@pytest.mark.parametrize(
    ("test", "values", "holds"),
    [
        ('is=["是", "yes"]', ["ＹＥＳ"], True),
        ('is=["是"]', ["不是"], False),
        ('is=["是"]', [], False),
        ('is=["是"]', ["否", "是"], True),
        ('is=[""]', [], True),
        ('is=["無"]', ["無"], True),
        ('is_not=["無"]', ["無"], False),
        ('is_not=["否"]', [], True),
        ('is_not=["否"]', ["是", "否"], False),
        ("matches='^A'", ["BA", "AB"], True),
        ("matches='^A'", ["BA"], False),
        ("filled=true", ["無"], False),
        ("filled=true", ["", "有"], True),
        ("filled=false", [], True),
    ],
)
def test_a_condition_decides_whether_a_rule_applies(test, values, holds):
    cells = [("a", "玉璧"), *(("b", value) for value in values)]
    assert lines(f'only_if={{field="b", {test}}}', *cells) == ["玉璧"] * holds


@pytest.mark.parametrize(("flag", "expected"), [("是", ["玉璧"]), ("否", [])])
def test_every_condition_must_hold_and_a_private_inner_field_may_decide(flag, expected):
    only_if = 'only_if=[{field="a", filled=true}, {field="b/公開", is_not=["否"]}]'
    private = 'unmapped = [{field="b/公開", reason="internal"}]'
    assert lines(only_if, ("a", "玉璧"), ("b", f'{{"公開": "{flag}"}}'), more=private) == expected


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("extract='(?<=a)b'", "“extract” is not a regular expression that RE2 accepts"),
        ("only_if={field='b', matches='(玉'}", "“matches” is not a regular expression.*玉"),
        ("only_if={field='b'}", "exactly one of"),
        ("only_if={field='b', is=[]}", "“is” is empty"),
        ("only_if={field='b', is='是'}", "“is” must be a list of texts"),
        ("only_if=[{field='b', isnot=['是']}]", "nearest valid key is “is_not”"),
        ("only_if='b'", "must be a condition"),
        ("replace=['台', '臺']", "pairs of texts"),
        ("replace=[['', '臺']]", "no text to look for"),
    ],
)
def test_a_bad_option_names_its_rule_and_prints_nothing(options, said, capfd):
    with pytest.raises(Refused, match=rf"\[\[rule\]\] 1 \(title, a\): .*{said}"):
        lines(options)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("option", "toml"),
    [
        (Extract, r"'\s(\\n) '"),
        (Replace, r'[["台", "臺"], [" = ", ""], ["\n", " "], ["　", "\\"], ["\\", "="]]'),
        (OnlyIf, '{field="b", is=["是", "a b"]}'),
        (OnlyIf, '{field="b", is_not=["否"]}'),
        (OnlyIf, r"{field='b', matches='\s\\d'}"),
        (OnlyIf, '{field="b", filled=false}'),
        (OnlyIf, '[{field="b", filled=true}]'),
        (OnlyIf, r"""[{field='b[@c="d"]', is=["", "\n"]}, {field="c", matches='\d'}]"""),
    ],
)
def test_an_option_comes_through_its_inputs_unchanged(option, toml):
    written = tomllib.loads(f"value = {toml}")["value"]
    form = type("Form", (forms.Form,), deepcopy(option.inputs))
    posted = form({each.name: each.value() for each in form(initial=option.to_form(written))})
    assert posted.is_valid()
    typed = {name: value for name, value in posted.cleaned_data.items() if value}
    assert option.from_form(typed) == written
