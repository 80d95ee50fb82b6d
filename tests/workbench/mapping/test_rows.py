"""What each row of the mapping editor says, and what choosing in it does."""

import re

import pytest

from importers.mapping import parse_mapping
from tests.archive import MAPPING, PASSTHROUGH, row
from tests.workbench.screens import PROJECT, Screen, file_of, upload

XML = """<藏品><品><編號>A1</編號><題名>玉璧</題名><類別>玉器</類別>
<說明>由<人名>王甲</人名>捐贈</說明>
<人物 角色="作者">李乙</人物><人物 角色="藏家">張丙</人物></品>
<品><編號>A2</編號><題名>玉琮</題名><類別>玉器</類別></品></藏品>"""
CELLS = "編號,題名,類別,說明\nA1,玉璧,玉器,\"[{'城市': '臺南', '註': '密'}]\"\n"
OAI_DC = """<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"
xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:identifier>A1</dc:identifier>
<dc:title>玉璧</dc:title><dc:source>舊藏</dc:source></dc>"""


@pytest.fixture
def editor_of(archive, librarian):
    def opened(content, name, mapping=MAPPING):
        archive.map(mapping)
        return upload(librarian, file_of(content, name)).follow("Adjust the mapping")

    return opened


@pytest.fixture
def editor(archive, librarian):
    archive.publish([row("A1", note="溫潤")])
    return Screen.at(librarian, f"{PROJECT}mapping/")


def rows(screen, name):
    return screen.page.xpath("//*[@role='group'][@aria-label=$name]", name=name)


def goes(screen, name):
    return [each.find(".//option[@selected]").text for each in rows(screen, name)]


def choosing(screen, name, place=0, **inputs):
    prefix = rows(screen, name)[place].get("id")
    return {f"{prefix}-{key}": value for key, value in inputs.items()}


def saved(screen, **changes):
    return screen.send("Download this mapping", **changes).text


def test_fields_come_in_the_files_order_and_defaults_follow(editor):
    names = editor.page.xpath("//*[@role='group']/@aria-label")
    assert names[:6] == ["編號", "題名", "類別", "說明", "庫房", "實體物件"]
    assert goes(editor, "庫房") == ["Private"]
    assert re.search(r"溫潤\s.*100%", rows(editor, "說明")[0].text_content(), re.DOTALL)


def test_a_field_may_have_several_rules_and_is_listed_with_the_last(editor):
    twice = editor.press("again:rule-3")
    assert goes(twice, "說明") == ["Description", "Description"]
    once = twice.press("Redraw", **choosing(twice, "說明", element="private"))
    assert "溫潤" in once.sample
    private = once.press("Redraw", **choosing(once, "說明", element="private"))
    assert "溫潤" not in private.sample
    assert goes(private, "說明") == ["Private"]
    assert "說明" in [each.field for each in parse_mapping(saved(private)).unmapped]


def test_a_changed_mapping_keeps_its_comments(editor):
    assert saved(editor, rule__4__text="文字") == MAPPING.replace("實體物件", "文字")


@pytest.mark.parametrize(
    ("content", "name", "inner", "value"),
    [(XML, "a.xml", "說明/人名", "王甲"), (CELLS, "a.csv", "說明/註", "密")],
)
def test_a_field_within_a_public_text_is_not_called_private(editor_of, content, name, inner, value):
    editor = editor_of(content, name)
    assert goes(editor, inner) == ["Shows within the text of 說明"]
    assert value in editor.sample
    assert saved(editor) == MAPPING
    private = editor.press("Redraw", **choosing(editor, inner, element="private"))
    assert goes(private, inner) == ["Private"]
    assert value not in private.sample


def test_an_error_elsewhere_does_not_make_it_look_private(editor_of):
    faulty = editor_of(XML, "a.xml").press("Redraw", record__key="{")
    assert goes(faulty, "說明/人名") == ["Shows within the text of 說明"]


def test_a_name_with_a_test_has_samples_and_follows_its_field(editor_of):
    name = '人物[@角色="作者"]'
    editor = editor_of(XML, "a.xml", f"{MAPPING}[[rule]]\nelement = 'creator'\nfield = '{name}'\n")
    assert rows(editor, "人物")[0].getnext() is rows(editor, name)[0]
    assert rows(editor, name)[0].find_class("row-samples")[0].text_content().split() == ["李乙"]
    assert goes(editor, "人物") == ["Only in: Creator"]


def test_a_combined_field_cannot_be_made_private_unnoticed(editor):
    combined = editor.press("Redraw", rule__3__source="template", rule__3__text="質地{說明}")
    assert goes(combined, "說明") == ["Combined in Description"]
    refused = combined.press("Next: preview", **choosing(combined, "說明", element="private"))
    for screen in (refused, refused.press("Next: preview")):
        assert "“說明”, which its own row keeps" in rows(screen, "質地{說明}")[0].text_content()


def test_a_line_that_passes_through_is_left_out_or_moved(editor_of):
    editor = editor_of(OAI_DC, "a.xml", PASSTHROUGH)
    assert goes(editor, "source") == ["Public as the file has it"]
    private = editor.press("Redraw", **choosing(editor, "source", element="private"))
    assert "舊藏" not in private.sample
    combined = private.press("Combine fields")
    combined = combined.press("Redraw", rule__0__text="原為{source}")
    assert goes(combined, "source") == ["Only in: Description"]
    moved = editor.press("Redraw", **choosing(editor, "source", element="description"))
    assert moved.sample.count("舊藏") == 1
    assert goes(moved, "source") == ["Description", "Only by its rule"]


def test_conditions_are_added_and_removed_without_toml(editor):
    first = {"condition-only_if": "類別", "condition-only_if_values": "玉器"}
    second = {"condition-and1-only_if": "說明", "condition-and1-only_if_test": "filled"}
    both = editor.press("Redraw", **first, **second)
    assert "field =" not in both.text
    assert [each.field for each in parse_mapping(saved(both)).record.conditions] == ["類別", "說明"]
    one = saved(both, condition__only_if="")
    assert 'only_if = {field = "說明", filled = true}' in one


def test_a_guess_to_review_is_marked(archive, librarian):
    content = "編號,題名,捐贈者電話\nA1,玉璧,02-2345-6789\n"
    archive.map(MAPPING)
    editor = upload(librarian, file_of(content)).follow("Adjust the mapping")
    public = editor.press("Redraw", **choosing(editor, "捐贈者電話", element="description"))
    assert "Please check" in rows(public, "捐贈者電話")[0].text_content()


@pytest.mark.parametrize("language", ["en", "zh-hant"])
@pytest.mark.parametrize(
    ("place", "changes"),
    [
        ("record-key", {"record-key": ""}),
        ("record-key", {"record-key": "編號"}),
        ("record-link", {"record-link": "{"}),
        ("project-name", {"project-name": ""}),
        ("file-encoding", {"file-encoding": "大五"}),
        ("file-delimiter", {"file-delimiter": "、、"}),
        ("file-skip_rows", {"file-skip_rows": "二"}),
        ("rule-0", {"rule-0-text": ""}),
        ("rule-0", {"rule-0-text": "庫房"}),
        ("rule-0", {"rule-0-id": "題 名"}),
        ("rule-0", {"rule-0-source": "template", "rule-0-text": "{"}),
        ("rule-0", {"rule-0-extract": "("}),
        ("rule-0", {"rule-0-replace": " = 臺"}),
        ("rule-0", {"rule-0-only_if": "類別"}),
        ("rule-0", {"rule-0-only_if": "類別", "rule-0-only_if_test": "matches"}),
        ("condition", {"condition-only_if": "類別"}),
    ],
)
def test_an_error_stands_at_its_place_and_names_no_key(editor, settings, language, place, changes):
    editor.client.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    refused = editor.press("save", **changes)
    errors = refused.page.xpath("//*[@data-errors=$place]/p/text()", place=place)
    assert errors
    keys = r"\[|“[a-z_]+”|passthrough|unmapped|only_if"
    if language != "en":
        keys += r"|\b(key|link|name|encoding|delimiter|id|template|extract|replace)\b"
    assert not re.search(keys, "".join(errors), re.ASCII), errors
    assert refused.page.xpath("//*[@role='alert']//a/@href")[0] == f"#{place}"
