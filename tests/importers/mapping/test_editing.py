import tomllib

import pytest

from importers.mapping.editing import rewritten

TEXT = '''\
# Agreed with the registrar.
format = 1

[project]
slug = "museum"  # Never change this.
name = "館藏"
institution = "博物館"

[record]
key = "{編號}"

# The title.
[[rule]]
element = "title"
label = ""
field   = "題名"  # As on the card.

# Codes from the old system.
[[rule]]
element = "subject"
field = "類別"
split = [
  "；",  # Full width.
]

[rule.values]
KS = "歌詩"  # Songs.

[[rule]]
element = "rights"
default = """
# No comment
[[rule]]
"""
'''
COMMENTS = ("registrar", "Never change", "The title", "the card", "old system", "width", "Songs")


def edited(change, text=TEXT):
    document = tomllib.loads(text)
    change(document)
    result = rewritten(text, document)
    assert tomllib.loads(result) == document
    return result


def test_only_the_changed_value_is_written():
    result = edited(lambda document: document["rule"][0].update(field="品名"))
    assert result == TEXT.replace('"題名"', '"品名"')


def test_what_goes_without_saying_is_no_change():
    document = tomllib.loads(TEXT) | {"file": {}, "unmapped": []}
    del document["rule"][0]["label"]
    assert rewritten(TEXT, document) == TEXT


def test_a_comment_moves_with_its_rule():
    result = edited(lambda document: document["rule"].reverse())
    assert '# The title.\n[[rule]]\nelement = "title"' in result
    assert '# Codes from the old system.\n[[rule]]\nelement = "subject"' in result


@pytest.mark.parametrize(
    "change",
    [
        lambda document: document["rule"].pop(0),
        lambda document: document["rule"].pop(1),
        lambda document: document["rule"][1].update(values={"SS": "小說"}, split=["、"], join=""),
        lambda document: document["rule"][1].pop("values"),
        lambda document: document["rule"].insert(0, {"element": "type", "values": {"a": "b"}}),
        lambda document: document["record"].update(only_if=[{"field": "甲", "is": ["是"]}]),
        lambda document: document.update(unmapped=[{"field": "庫房", "reason": "internal"}]),
        lambda document: document.update(file={"empty": []}),
        lambda document: document.pop("rule"),
    ],
)
def test_no_comment_is_lost_or_repeated(change):
    result = edited(change)
    assert [result.count(comment) for comment in COMMENTS] == [1] * len(COMMENTS)


@pytest.mark.parametrize(
    "layout",
    [
        'project = { name = "甲" }  # Kept.\nrule = [{ element = "title" }]\n',
        '# Kept.\nproject.name = "甲"\n[[rule]]\nelement = "title"',
        '[[rule]]\nelement = "title"\n[project]\nname = "甲"\n[rule.values]\na = "b"  # Kept.\n',
    ],
)
def test_tables_may_be_laid_out_in_other_ways(layout):
    def change(document):
        document["project"]["name"] = "乙"
        document["rule"].append({"element": "type"})

    assert "# Kept." in edited(change, layout)
