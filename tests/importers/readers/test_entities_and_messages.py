"""HTML's entities in values, and what a librarian reads when a file cannot be."""

import random
import re

import pytest
from django.core.management import CommandError

from importers.rows.values import clean_value
from tests.archive import MAPPING, PASSTHROUGH, row


def test_entities_are_resolved_before_a_value_is_split(archive):
    archive.map(MAPPING.replace('field = "類別"', 'field = "類別"\nsplit = [";"]'))
    note = "AT&T; R&D; https://example.org/?a=1&copy=1&reg=2"
    archive.publish([row("A1", "Caf&eacute; 茶行 &amp; 糖行", "M&uuml;ller 商會;茶", note)])
    assert archive.titles() == {"A1": "Café 茶行 & 糖行"}
    assert archive.values("subject") == {"A1": ["Müller 商會", "茶"]}
    assert archive.values("description") == {"A1": [note]}


def test_entities_that_a_repository_escaped_twice(archive):
    archive.map(PASSTHROUGH)
    elements = {"title": "Caf&amp;eacute; 招牌", "identifier": "https://example.org/1"}
    elements |= dict.fromkeys(["subject", "type", "format", "publisher", "rights"], "招牌")
    archive.publish(
        '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:d="http://purl.org/dc/elements/1.1/">'
        + "".join(f"<d:{name}>{text}</d:{name}>" for name, text in elements.items())
        + "</dc>"
    )
    assert list(archive.titles().values()) == ["Café 招牌"]


def test_an_entity_does_not_break_a_list_within_a_cell(archive):
    archive.map(MAPPING.replace('field = "說明"', 'field = "說明/文"'))
    archive.publish([row("A1", note='[{"文": "&quot;Caf&eacute;&quot;", "價": "100"}]')])
    assert archive.values("description") == {"A1": ['"Café"']}


@pytest.mark.standalone
def test_a_clean_value_stays_as_it_is():
    chance = random.Random(1)
    pieces = ["&", "amp;", "#38;", "lt;", "nbsp;", "quot;", '["', '"]', " ", "\ufeff", "\r", "a"]
    for _round in range(5000):
        clean = clean_value("".join(chance.choices(pieces, k=7)))
        assert clean_value(clean) == clean
    assert clean_value("&" + "amp;" * 20_000 + "eacute;") == "é"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("<a>\n<b><c>一</b></a>", r"line 2\. <c> is not closed\.$"),
        ("<a>\n<b>AT&T 公司</b></a>", r"line 2\. An “&” in a text must be written “&amp;”\.$"),
        ("<a><b>一</b>", r"line 1\. The file ends too early"),
        ('[{"編號": "A1"}, {"編號": "A2" "題名": "玉"}]', r"just after “編號 A1 編號 A2”\.$"),
    ],
)
def test_a_refusal_gives_the_place_and_cause_in_the_catalogues_own_words(archive, content, said):
    with pytest.raises(CommandError) as refusal:
        archive.stage(content)
    assert re.search(said, str(refusal.value))


def test_a_note_does_not_speak_of_the_mapping_files_tables(archive):
    archive.map(MAPPING.replace("{編號}", "{column A}"))
    notes = [each["message"] for each in archive.stage("1,玉璧\n2,玉琮\n")["problems"]]
    assert any("No header" in note for note in notes)
    assert not any("[file]" in note for note in notes)
