"""Nothing that a contributor does is public before a librarian publishes it."""

from catalog.models import Project
from importers.models import Batch, Role
from tests.archive import MAPPING, row, run
from tests.workbench.screens import PROJECT, Screen, file_of, upload

RENAMED = MAPPING.replace("館藏計畫", "新名稱").replace("實體物件", "文字")


def test_a_contributors_first_mapping_waits_for_a_librarian(archive, log_in, librarian, client):
    waiting = Batch.objects.get(pk=archive.stage([row("A1")])["batch"])
    form = Screen.at(log_in("lin", Role.CONTRIBUTOR), f"{PROJECT}mapping/")
    preview = form.press("save", button="load", toml=file_of(RENAMED, "mapping.toml"))
    assert "A librarian of this project can publish it" in preview.text
    assert "新名稱" not in client.get("/oai?verb=ListSets").text
    assert run("dump_mapping", "museum") == MAPPING
    assert Batch.objects.get(pk=waiting.pk).staging_stamp == waiting.staging_stamp

    Screen.at(librarian, preview.url).press("Publish this batch")
    assert Project.objects.get().name == "新名稱"


def test_a_librarians_first_mapping_applies_at_once(librarian):
    Screen.at(librarian, f"{PROJECT}mapping/").press(
        "save", button="load", toml=file_of(RENAMED, "mapping.toml")
    )
    assert (Project.objects.get().name, Batch.objects.count()) == ("新名稱", 0)


def test_the_form_and_the_preview_say_which_part_of_a_text_is_public(archive, librarian):
    fields = "<編號>A1</編號><題名>壺</題名><類別>陶</類別><說明>由<人名>王甲</人名>捐贈</說明>"
    fields_page = upload(librarian, file_of(f"<品>{fields}</品>", "a.xml"))
    form = Screen.at(librarian, f"{PROJECT}mapping/?upload={fields_page.url.split('/')[-2]}")
    assert "Shows within the text of 說明" in form.text
    assert "由王甲捐贈" in form.sample
    hidden = form.press("Redraw", field__1__element="private")
    assert (hidden.value("field-1-element"), "由捐贈" in hidden.sample) == ("private", True)

    entry = form.press("save").follow("壺")
    assert not entry.page.xpath("//th[contains(., '說明/人名')]/span")
