"""Uploads of some columns, and of pictures alone."""

import io

import pytest
from PIL import Image

from importers.models import Batch
from tests.archive import MAPPING, csv_text, row
from tests.browser import browsing, chromium  # noqa: F401
from tests.installation import Installation
from tests.workbench.screens import file_of, upload
from tests.workbench.test_path_in_chromium import PASSWORD, Librarian

SHEET = "編號,說明\nA1,朱泥\n"
PICTURED = MAPPING.replace("[record]", '[record]\nimage = "{編號}.png"')


def picture():
    data = io.BytesIO()
    Image.new("RGB", (80, 60), "teal").save(data, "PNG")
    return data.getvalue()


def test_the_fields_that_a_file_lacks_are_named(archive, librarian):
    archive.publish([row("A1")])
    assert "records have: 類別、題名." in upload(librarian, file_of(SHEET)).text
    assert "lack fields" not in upload(librarian, file_of(csv_text([row("A1")]))).text


def test_the_choice_is_made_in_the_mapping_editor_too(archive, librarian):
    archive.publish([row("A1")])
    editor = (
        upload(librarian, file_of(SHEET)).follow("Adjust the mapping").press("Redraw", merge="on")
    )
    editor.press("Next: preview").press("Publish")
    assert (archive.titles(), archive.values("description")) == ({"A1": "玉璧"}, {"A1": ["朱泥"]})


def test_both_choices_at_once_are_refused_on_the_same_page(archive, librarian):
    archive.publish([row("A1")])
    again = upload(librarian, file_of(SHEET)).press("Next: preview", merge="on", complete="on")
    assert "Choose one" in again.text
    assert Batch.objects.count() == 1


@pytest.mark.standalone
def test_a_column_and_a_picture_are_added_by_clicks(chromium, tmp_path):  # noqa: F811
    files = {"m.toml": PICTURED, "all.csv": csv_text([row("A1")]), "some.csv": SHEET + "Al,青\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    site = Installation(tmp_path / "site")
    site.run("migrate")
    site.add_admin("mei", PASSWORD)
    site.run("load_mapping", str(tmp_path / "m.toml"))
    site.run("import_records", "museum", str(tmp_path / "all.csv"), "--publish")
    for name in ("A1.png", "Z9.png"):
        (tmp_path / name).write_bytes(picture())
    with site.serving() as address, browsing(chromium, address) as open_page:
        page = open_page()
        mei = Librarian(page, "own")

        def send(*names):
            page.goto("/staff/projects/museum/upload/")
            page.get_by_label("把檔案拖到這裡").set_input_files([tmp_path / each for each in names])
            mei.click("上傳並查看欄位")

        page.goto("/staff/")
        page.get_by_label("使用者名稱").fill("mei")
        page.get_by_label("密碼").fill(PASSWORD)
        mei.click("登入")
        send("some.csv")
        mei.sees("填寫率", "merge")
        page.locator("[name=merge]").check()
        mei.click("下一步")
        mei.sees("變更 1 筆", "merged")
        mei.publish()
        send("A1.png", "Z9.png")
        mei.sees("Z9.png", "pictures")
        mei.click("下一步")
        mei.sees("變更 1 筆", "pictured")
        mei.publish()
        mei.open_public_record("玉璧")
        mei.sees("朱泥")
        assert page.locator("main img[src*='/images/']").count()
        assert mei.violations == []
