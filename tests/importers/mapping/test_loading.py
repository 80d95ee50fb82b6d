import pytest

from catalog.errors import Refused
from importers.mapping import parse_mapping, read_mapping_file
from importers.mapping.editing import default_rule, with_default
from tests.archive import MAPPING


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('label = "登錄號"', 'lable = "登錄號"', ["[[rule]] 2", "“lable”", "“label”"]),
        ("[record]", "[recrod]", ["top level", "“recrod”", "“record”"]),
        ('element = "title"', 'element = "titel"', ["[[rule]] 1", "“titel”", "“title”"]),
        ('element = "title"', 'element = "題名"', ["[[rule]] 1", "“title”"]),
        ('field = "題名"', 'field = "題名"\ndefault = "x"', ["[[rule]] 1", "exactly one"]),
        ('field = "題名"', "", ["[[rule]] 1", "exactly one"]),
        ('field = "題名"', 'template = "{題名"', ["[[rule]] 1", "“template”", "brace"]),
        ('field = "類別"', 'field = "類別"\nsplit = ";"', ["[[rule]] 3", "“split”", "list"]),
        ('field = "類別"', 'field = "類別"\nsplit = [""]', ["[[rule]] 3", "empty separator"]),
        ('field = "類別"', 'field = "類別"\ndates = "us"', ["[[rule]] 3", "“dates”", '"iso"']),
        ('field = "說明"', 'field = "庫房"', ["[[rule]] 4", "庫房", "private"]),
        ('default = "1"', "default = 1", ["[[rule]] 6", "“default”", "quotes"]),
        ('reason = "internal"', 'reason = "secret"', ["[[unmapped]] 1", "“reason”", "not-dc"]),
        ('key = "{編號}"', "", ["[record]", "“key” is required"]),
        ('key = "{編號}"', 'key = "編號"', ["[record]", "braces"]),
        ('slug = "museum"', 'slug = "../x"', ["[project]", "“slug”"]),
        ('slug = "museum"', 'slug = "m"\norder = ["creater"]', ["“order”", "“creator”"]),
        ('name = "館藏計畫"', "", ["[project]", "“name” is missing"]),
        ("[record]", '[file]\nencoding = "big6"\n[record]', ["[file]", "“encoding”"]),
        ("format = 1", "format = 2", ["“format”", "1"]),
        ("format = 1", "format = ", ["not valid TOML", "line 1"]),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, words):
    with pytest.raises(Refused) as refusal:
        parse_mapping(MAPPING.replace(old, new, 1), "m.toml")
    assert [word for word in ["m.toml", *words] if word not in str(refusal.value)] == []


def test_all_faults_are_listed_at_once():
    with pytest.raises(Refused) as refusal:
        parse_mapping(MAPPING.replace("label =", "lable ="))
    assert len(str(refusal.value).splitlines()) == 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_mapping_saved_by_notepad_is_read(tmp_path, encoding):
    (tmp_path / "m.toml").write_bytes(MAPPING.replace("\n", "\r\n").encode(encoding))
    assert read_mapping_file(tmp_path / "m.toml") == MAPPING


def test_a_mapping_in_big5_is_refused_with_the_line(tmp_path):
    (tmp_path / "m.toml").write_bytes(MAPPING.encode("cp950"))
    with pytest.raises(Refused, match="line 5 is not UTF-8"):
        read_mapping_file(tmp_path / "m.toml")


def test_editing_a_default_keeps_comments_and_rule_ids():
    before = parse_mapping(MAPPING)
    edited = with_default(MAPPING, default_rule(before, "type", None).id, "文字")
    assert edited == MAPPING.replace("實體物件", "文字")
    assert [rule.id for rule in parse_mapping(edited).rules] == [rule.id for rule in before.rules]


def test_twin_rules_get_different_ids():
    rules = parse_mapping(MAPPING + '[[rule]]\nelement = "rights"\ndefault = "CC0"').rules
    assert len({rule.id for rule in rules}) == len(rules)
