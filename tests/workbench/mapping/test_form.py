import tomllib

import msgspec
import pytest

from catalog.models import Project
from importers.mapping import parse_mapping, schema
from importers.models import Batch, Role
from importers.projects.bundled import bundled_mapping, bundled_slugs
from importers.projects.state import live_revision
from tests.archive import MAPPING, csv_text, row, run
from tests.workbench.screens import PROJECT, Screen, file_of, upload

EVERY_KEY = r"""
format = 1
[project]
slug = "museum"
name = "館藏計畫"
institution = "示範博物館"
describes = "原件"
order = ["date", "creator"]
image_size = 1234
direction = "rtl"
region = "taiwan"
search_documents = false
[file]
encoding = "cp950"
delimiter = "\t"
sheet = ["藏品", "書畫"]
hidden_rows = "read"
record = "item"
columns = ["編號", "", "題名"]
skip_rows = 2
empty = ["N/A", "\\n"]
passthrough = true
[record]
parent = "{上層}"
known_as = "{登錄號}"
within = ["{全宗}", "{卷名}"]
order = "{次序}"
key = "{編號}"
link = "https://example.org/{編號}"
image = ["{編號}.jpg", "{編號}_*.jpg"]
point = "{緯度},{經度}"
media = ["{編號}.mp4", "{編號}_*.pdf"]
theme = "器物:玉器"
when = "{年}"
calendar = "roc"
grid = "twd67"
only_if = [{ field = "公開", is = ["是"] }, { field = "題名", filled = true }]
[[rule]]
id = "name"
element = "title"
label = "品名"
field = "題名"
fallback = true
split = ["\n", " ", "\\", "\\n", "; ", "　"]
join = ", "
values = { KS = "歌詩", "a=b" = "", "甲 乙" = "一 = 二" }
dates = "iso"
only_if = { field = "類別", is_not = ["甲", "乙 丙"] }
extract = '(\d+)\s年'
replace = [["台", "臺"], [" ", ""]]
note = "第一行\n第二行"
[[rule]]
element = "description"
template = "{題名}\n{編號} "
join = ""
[[rule]]
element = "creator"
field = '人物[@角色="作者"]'
[[rule]]
element = "title"
field = "題名"
[[rule]]
element = "rights"
default = "<b>\"館\"</b>"
[[unmapped]]
field = "庫房"
reason = "other-subject"
note = "不公開"
"""


@pytest.fixture
def editor(archive, librarian):
    archive.publish([row("A1", note="溫潤")])
    return Screen.at(librarian, f"{PROJECT}mapping/")


def downloaded(screen, **changes):
    return screen.send("Download this mapping", **changes).text


def test_the_example_uses_every_key():
    document = tomllib.loads(EVERY_KEY)
    tables = {
        schema.ProjectTable: [document["project"]],
        schema.FileTable: [document["file"]],
        schema.RecordTable: [document["record"]],
        schema.Rule: document["rule"],
        schema.Unmapped: document["unmapped"],
    }
    for kind, used in tables.items():
        assert {field.name for field in msgspec.structs.fields(kind)} == set().union(*used)


@pytest.mark.parametrize("slug", ["museum", *bundled_slugs()])
def test_a_mapping_comes_through_the_form_unchanged(archive, admin, slug):
    text = EVERY_KEY if slug == "museum" else bundled_mapping(slug).read_text()
    archive.map(text)
    screen = Screen.at(admin, f"/staff/projects/{slug}/mapping/").press("Redraw")
    assert downloaded(screen) == text
    renamed = parse_mapping(downloaded(screen, project__name="新名"))
    original = parse_mapping(text)
    assert renamed.project.name == "新名"
    assert msgspec.structs.replace(renamed, project=original.project) == original


def test_rules_are_added_moved_and_removed(editor):
    def elements(screen):
        return [rule.element for rule in parse_mapping(downloaded(screen)).rules]

    assert elements(editor.press("down:rule-0"))[:3] == ["identifier", "title", "subject"]
    assert elements(editor.press("up:rule-2"))[:3] == ["title", "subject", "identifier"]
    assert "subject" not in elements(editor.press("Redraw", rule__2__element="private"))
    added = editor.press("Add a default").press("Redraw", rule__8__text="另有木座")
    assert "另有木座" in added.sample


def test_an_internal_field_goes_public_only_in_its_own_row(editor):
    chosen = editor.press("Redraw", rule__3__text="庫房")
    assert "keeps private" in chosen.sample
    assert "B2" not in chosen.sample
    public = editor.press("Redraw", field__0__element="source", field__0__label="庫房")
    assert "庫房：B2" in public.sample


def test_a_faulty_mapping_is_explained_and_the_edits_stay(editor):
    refused = editor.press("Next: preview", record__key="{編號", rule__0__label="品名")
    assert "“Key”: a brace encloses" in refused.page.get_element_by_id("record-key").text_content()
    assert refused.value("rule-0-label") == "品名"
    assert Batch.objects.count() == 1


def test_edits_outlive_a_refusal_in_the_background(editor):
    refused = editor.press("Next: preview", record__key="{題名}", rule__0__label="品名")
    assert "“Key” cannot change once" in refused.page.get_element_by_id("record-key").text_content()
    assert "[record]" not in refused.text
    assert refused.value("rule-0-label") == "品名"


def test_saving_stages_a_batch_and_the_history_shows_the_change(editor, archive):
    batch = editor.press("Next: preview", rule__4__text="文字")
    assert archive.values("type") == {"A1": ["實體物件"]}
    assert "before型式：實體物件" in batch.follow("玉璧").text
    history = batch.press("Publish this batch").follow("Mapping history")
    assert archive.values("type") == {"A1": ["文字"]}
    (was,), (now,) = (history.page.find_class(each) for each in ("removed", "added"))
    assert "型式：實體物件" in was.text
    assert "型式：文字" in now.text
    assert "default" not in history.text
    first = history.page.xpath("//a[contains(., 'Download this mapping')]/@href")[-1]
    assert editor.client.get(first).text == MAPPING


def test_a_change_made_meanwhile_is_not_overwritten_unawares(editor):
    run("set_default", "museum", "type", "聲音", "--publish")
    warned = editor.press("Next: preview", rule__4__text="文字")
    assert "Someone has changed the mapping" in warned.text
    assert "Publish this batch" in warned.press("Next: preview").text


def test_a_mapping_file_of_another_project_can_be_uploaded(editor):
    text = MAPPING.replace('"museum"', '"elsewhere"').replace("實體物件", "文字")
    editor.press("Upload it and preview", toml=file_of(text, "m.toml")).press("Publish this batch")
    assert live_revision(Project.objects.get()).text == MAPPING.replace("實體物件", "文字")
    assert "m.toml: not valid TOML" in editor.press("Upload it", toml=file_of("=", "m.toml")).text


def test_a_contributors_mapping_waits_for_a_librarian(archive, log_in):
    archive.publish([row("A1")])
    fields = upload(log_in("chen", Role.CONTRIBUTOR), file_of(csv_text([row("A2")])))
    batch = fields.follow("Adjust the mapping").press("Next: preview", project__name="改名")
    assert "A librarian of this project can publish it" in batch.text
    assert Project.objects.get().name == "館藏計畫"
