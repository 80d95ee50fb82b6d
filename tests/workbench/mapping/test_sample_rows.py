"""The page beside the mapping form shows an upload's row as it would be published."""

from importers.models import Entry, Upload
from tests.archive import csv_text, row, run
from tests.workbench.screens import PROJECT, Screen, file_of, upload


def beside_the_form(client, query):
    return Screen.at(client, f"{PROJECT}mapping/?{query}").sample


def test_with_its_records_corrections(archive, librarian):
    archive.publish([row("A1", "茶壼")])
    run("correct", "museum", "A1", "題名", "茶壺", "--publish")
    batch = archive.stage([row("A1", "茶壼", note="新的說明")])["batch"]
    page = beside_the_form(librarian, f"batch={batch}")
    assert ("茶壺" in page, "新的說明" in page, "茶壼" in page) == (True, True, False)


def test_with_what_was_mended_in_the_batch(archive, librarian):
    batch = archive.stage([row("A1", "")])["batch"]
    form = Screen.at(librarian, f"{PROJECT}entries/{Entry.objects.get().pk}/mend/")
    (name,) = form.page.xpath("//*[@autofocus]/@name")
    form.press("save", **{name: "補上的題名"})
    assert "補上的題名" in beside_the_form(librarian, f"batch={batch}")


def test_with_the_fields_that_a_merge_leaves_alone(archive, librarian):
    archive.publish([row("A1", "茶壺", note="舊的說明")])
    header, rows = ("編號", "類別", "說明"), [("A1", "陶器", "")]
    upload(librarian, file_of(csv_text(rows, header)))
    asked = f"upload={Upload.objects.latest('id').pk}&merge=1"
    staged = f"batch={archive.stage(rows, '--merge', header=header)['batch']}"
    for page in (beside_the_form(librarian, query) for query in (asked, staged)):
        assert ("茶壺" in page, "陶器" in page, "舊的說明" in page) == (True, True, False)
