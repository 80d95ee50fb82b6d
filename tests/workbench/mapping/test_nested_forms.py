"""The mapping form shows the options of a template in [record], and keeps them."""

import tomllib

import pytest

from tests.archive import HEADER, MAPPING, row
from tests.workbench.screens import PROJECT, Screen

KEY = 'key = "{編號}"'
OPTIONS = """
point = { template = "{緯度},{經度}", only_if = { field = "敏感", is = ["否"] } }
image = ["{編號}.jpg", "{編號}b.jpg", { field = "圖", split = [" / "] }, "{編號}c.jpg"]
when = { field = "年" }
"""
TEXT = MAPPING.replace(KEY, KEY + OPTIONS)


@pytest.fixture
def editor(archive, librarian):
    archive.map(TEXT)
    wide = (*HEADER, "緯度", "經度", "敏感", "圖", "年")
    archive.publish([(*row("A1"), "23.5", "121.0", "是", "", "1931")], header=wide)
    return Screen.at(librarian, f"{PROJECT}mapping/")


def record_table(screen, **changes):
    return tomllib.loads(screen.send("Download this mapping", **changes).text)["record"]


def test_options_are_shown_and_outlive_another_edit(editor, archive):
    assert editor.value("record-point") == "{緯度},{經度}"
    assert editor.value("record-point-only_if") == "敏感"
    redrawn = editor.press("Redraw", rule__0__label="品名")
    assert record_table(redrawn) == tomllib.loads(TEXT)["record"]
    redrawn.press("Next: preview").press("Publish this batch")
    assert archive.items()["A1"].properties["point"] is None


def test_options_stay_with_an_edited_template_and_can_be_added(editor):
    table = record_table(editor, record__image__1="{照片}", record__theme__split="、")
    assert table["image"][2] == {"template": "{照片}", "split": [" / "]}
    assert table["theme"] == {"template": "器物:{類別}", "split": ["、"]}


def test_a_field_in_a_table_is_not_called_private(editor):
    menu = editor.page.xpath("//*[@aria-label='緯度']//select[1]/option[@selected]")[0]
    assert menu.text.startswith("Only in:")


def test_a_faulty_option_is_explained_at_its_template(editor):
    refused = editor.press("Next: preview", record__point__only_if_test="matches")
    assert "is empty" in refused.page.get_element_by_id("record-point").text_content()


def test_the_history_tells_of_a_condition_that_is_taken_away(editor):
    batch = editor.press("Next: preview", record__point__only_if="")
    history = batch.follow("Mapping history")
    was, now = (history.page.find_class(each)[0] for each in ("removed", "added"))
    assert "敏感" in was.text
    assert "敏感" not in now.text
