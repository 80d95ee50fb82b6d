import io
import zipfile
from datetime import timedelta

import pytest
from PIL import Image
from python_calamine import CalamineWorkbook

from catalog.models import Project
from importers.models import Batch, Role, Upload
from tests.archive import MAPPING, csv_text, row, run
from tests.workbench.screens import PROJECT, Screen, file_of, upload
from workbench import jobs


def staged(client, rows, **changes):
    return upload(client, file_of(csv_text(rows))).press("Next: preview", **changes)


def download(screen, name):
    (href, *_others) = screen.page.xpath("//a[contains(., $name)]/@href", name=name)
    return io.BytesIO(screen.client.get(href).getvalue())


def table_in(workbook):
    return CalamineWorkbook.from_filelike(workbook).get_sheet_by_index(0).to_python()


def listed(screen):
    links = screen.page.xpath("//ul[contains(@class, 'entries')]//div/a")
    return [link.text_content().strip() for link in links]


def test_a_batch_is_filtered_by_outcome_problem_and_title(archive, librarian):
    archive.publish([row("A1"), row("A2", "玉琮")])
    batch = staged(librarian, [row("A1"), row("A2", "玉圭"), row("A3", "銅鏡", kind="")])
    assert listed(batch.follow("1changed")) == ["玉圭"]
    assert listed(batch.follow("List every record")) == ["銅鏡"]
    assert listed(batch.press("Find", q="玉")) == ["玉璧", "玉圭"]
    assert (
        batch.press("Find", q="玉").follow("玉璧").follow("Next record").page.findtext(".//h1/span")
        == "玉圭"
    )


def test_a_preview_is_the_page_that_goes_public(archive, librarian):
    batch = staged(librarian, [row("A1", "<script>玉</script>", note="一\n二")])
    preview = batch.follow("<script>玉")
    for shown in ("Preview", "B2", "Rule 1", "<DigiArchiveID>A1"):
        assert shown in preview.text
    batch.press("Publish this batch")
    public = Screen.at(librarian, archive.items()["A1"].path)
    for part in (".//h1", ".//dl", ".//p[@id='citation']"):
        assert preview.page.find(part).text_content() == public.page.find(part).text_content()


def test_problems_download_as_text_with_errors_first(librarian):
    batch = staged(librarian, [row("A1"), row("=1+1", title="")])
    _header, first, *rest = table_in(download(batch, "Download as a spreadsheet"))
    assert first[:4] == ["records.csv", 3, "=1+1", "題名"]
    assert {each[-1] for each in rest} == {"no-image"}


def test_withdraw_reinstate_and_undo(archive, librarian):
    archive.publish([row("A1"), row("A2", "玉琮")])
    number = archive.items()["A1"].number
    records = Screen.at(librarian, f"{PROJECT}records/")
    assert "Tick at least one" in records.press("Withdraw the ticked").text
    records.press("Withdraw the ticked", record=number).press("Publish this batch")
    assert list(archive.items()) == ["A2"]
    back = records.follow("Withdrawn records").press("Reinstate the ticked", record=number)
    published = back.press("Publish this batch")
    assert list(archive.items()) == ["A1", "A2"]
    assert "mei" in published.press("Yes, put the records back").text
    assert list(archive.items()) == ["A2"]


def test_a_complete_upload_withdraws_what_it_lacks(archive, librarian):
    archive.publish([row("A1"), row("A2")])
    assert "withdraw 1 public" in staged(librarian, [row("A1")], complete="on").text


def test_only_what_was_previewed_is_published(archive, librarian, log_in):
    batch = staged(librarian, [row("A1")])
    other = Screen.at(log_in("chen", Role.CONTRIBUTOR), batch.url)
    other.follow("Adjust the mapping").press("Next: preview", rule__0__label="偷改")
    assert "staged again after you saw it" in batch.press("Publish this batch").text
    assert not archive.items()


def test_a_stale_batch_is_previewed_again(archive, librarian):
    batch = staged(librarian, [row("A1", "新題")])
    archive.publish([row("A1")])
    stale = batch.press("Publish this batch")
    stale.press("Make the preview again").press("Publish this batch")
    assert archive.titles() == {"A1": "新題"}


def test_a_staged_batch_is_exported_and_what_is_left_out_is_listed(archive, librarian):
    archive.map(MAPPING.replace("https://example.org/{編號}", "{說明}"))
    batch = staged(librarian, [row("A1", note="https://example.org/1"), row("A2", "玉琮")])
    exports = batch.follow("Export without").press("Make the export", format="dacatalog-big5")
    assert len(zipfile.ZipFile(download(exports, "DACatalog (Big5)")).namelist()) == 1
    assert table_in(download(exports, "Records left out: 1"))[1][:2] == ["A2", "玉琮"]


def test_a_staged_image_is_for_staff_alone(archive, librarian, client):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{編號}.png"'))
    Image.new("RGB", (9, 9)).save(picture := io.BytesIO(), "PNG")
    files = file_of(csv_text([row("A1")])), file_of(picture.getvalue(), "A1.png")
    entry = upload(librarian, *files).press("Next: preview").follow("玉璧")
    (source,) = entry.page.xpath("//article//img/@src")
    assert librarian.get(source)["Content-Type"] == "image/jpeg"
    assert client.get(source).status_code == 302
    assert librarian.get(source[:-2]).status_code == 404


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [(b"PK\x03\x04cut", "a.zip", "a.zip: The zip is cut short"), (b"", "a.csv", "empty")],
)
def test_a_bad_upload_is_explained_without_the_servers_paths(librarian, content, name, cause):
    screen = upload(librarian, file_of(content, name))
    assert cause in screen.text
    assert "unioncat-data" not in screen.text


def test_a_new_project_with_a_file_that_has_no_header(librarian):
    new = Screen.at(librarian, "/staff/new/")
    assert (
        "Another project has"
        in new.press("Create", name="甲", institution="乙", slug="Museum").text
    )
    project = new.press("Create", name="甲", institution="乙").url.removesuffix("upload/")
    fields = upload(librarian, file_of("1,玉璧\n2,玉琮\n".encode("cp950")), project=project)
    assert "no known encoding" in fields.press("Read them again", encoding="klingon").text
    named = fields.press("Read them again", encoding="", columns="編號\r\n品名")
    named.follow("Next: see a page").press("Next: preview").press("Publish this batch")
    assert Project.objects.get(name="甲").records.count() == 2


@pytest.mark.slow
def test_work_that_waits_shows_progress_and_outlives_the_page(librarian, queue, data_dir):
    queue.immediate = False
    waiting = upload(librarian, file_of(csv_text([row("A1")])))
    assert "Waiting for its turn" in waiting.text
    assert "Work is under way" in Screen.at(librarian, PROJECT).text
    queue.execute(queue.dequeue())
    assert librarian.get(f"{waiting.url}progress").json()["ended"]
    assert "Rows: 1" in Screen.at(librarian, PROJECT).follow("Go on with it").text


@pytest.mark.slow
def test_work_whose_process_died_ends_as_failed(librarian, queue):
    queue.immediate = False
    waiting = upload(librarian, file_of(csv_text([row("A1")])))
    (job,) = jobs.recent(Project.objects.get().pk)
    job.state = jobs.State.RUNNING
    job.save()
    assert "The server stopped during this work" in Screen.at(librarian, waiting.url).text
    queue.execute(queue.dequeue())
    assert not Upload.objects.exists()


def test_an_export_is_kept_for_a_week(archive, librarian, data_dir):
    archive.publish([row("A1")])
    exports = Screen.at(librarian, f"{PROJECT}exports/").press("Make the export")
    (old,) = jobs.recent(Project.objects.get().pk)
    old.created -= timedelta(days=8)
    old.save()
    exports.press("Make the export")
    assert len(list(data_dir.rglob("museum.xlsx"))) == 1
    assert not list(data_dir.rglob(f"*{old.id}*"))


def test_a_discarded_batch_can_be_pruned(archive, librarian, data_dir):
    archive.publish([row("A1")])
    batch = staged(librarian, [row("A1", "新題"), row("A2")])
    batch.press("Yes, discard")
    assert "1 batches, 1 uploads" in run("prune")
    assert len(list(data_dir.glob("uploads/*"))) == 1
    assert "was discarded" in Screen.at(librarian, batch.url).text
    assert not Batch.objects.latest("id").entries.exists()
    assert "agree" in run("verify")
