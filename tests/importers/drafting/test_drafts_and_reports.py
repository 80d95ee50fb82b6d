import zipfile

import docx
import lxml.html
import pytest

from importers.mapping import parse_mapping
from importers.projects.bundled import bundled_slugs, sample_records
from tests.archive import MAPPING, csv_text, row, run, run_json
from tests.workbench.screens import PROJECT


def draft_of(archive, header, rows):
    return parse_mapping(run("suggest_mapping", archive.file("a.csv", csv_text(rows, header))))


def test_headings_in_chinese_and_english_are_placed(archive):
    placed = {
        "標題": "title",
        "登录号": "identifier",
        "dc:creator": "creator",
        "作者簡介": "description",
        "CreatedYear": "date",
        "涵蓋範圍": "coverage",
        "Keywords": "subject",
    }
    draft = draft_of(
        archive, placed, [[f"值{n}之{at}" for at in range(len(placed))] for n in range(3)]
    )
    assert {rule.field: rule.element for rule in draft.rules if rule.field} == placed
    defaults = {rule.element for rule in draft.rules if rule.default}
    assert defaults == {"type", "publisher", "format", "rights"}


def test_values_give_the_key_link_and_image_and_keep_personal_fields_private(archive):
    rows = [
        (f"X{n}", "玉璧", f"https://example.org/{n % 2}", f"{n}.jpg", f"p{n}@example.org", "B2")
        for n in range(4)
    ]
    draft = draft_of(archive, ("甲", "品名", "乙", "丙", "作者", "庫房"), rows)
    assert (draft.record.key, draft.record.link, draft.record.image) == ("{甲}", "{乙}", "{丙}")
    assert {each.field for each in draft.unmapped if each.reason == "internal"} == {"作者", "庫房"}


def test_a_heading_that_another_project_mapped_is_mapped_alike(archive):
    archive.map(MAPPING.replace('field = "說明"', 'field = "款識"'))
    draft = draft_of(archive, ("編號", "品名", "款識"), [("1", "壺", "孟臣"), ("2", "碗", "若深")])
    assert ("款識", "description") in [(rule.field, rule.element) for rule in draft.rules]


@pytest.mark.parametrize(
    ("path", "accepted"),
    [
        ("culture-ministry/d47臺交_s3.csv", 1856),
        ("palace-museum/d24絲_s1.csv", 200),
        ("taigi-literature/pbk.xls", 2000),
        ("buddhist-canon", 2459),
        ("book-list", 1400),
        ("oai-responses", 79),
    ],
)
def test_a_draft_for_real_files_loads_and_imports(archive, shared, path, accepted):
    archive.map(run("suggest_mapping", shared / "data" / path, "--slug", "museum"))
    assert run_json("import_records", "museum", shared / "data" / path)["new"] >= accepted


@pytest.mark.parametrize("slug", bundled_slugs())
def test_a_report_has_the_originals_sections_in_both_forms(db, tmp_path, slug):
    run("load_mapping", slug)
    run("import_records", slug, sample_records(slug))
    for name in ("report.html", "report.docx"):
        run("mapping_report", slug, "--output", tmp_path / name)
    page = lxml.html.fromstring((tmp_path / "report.html").read_text())
    document = docx.Document(tmp_path / "report.docx")
    headings = [each.text for each in document.paragraphs if each.style.name == "Heading 1"]
    assert headings == [each.text_content() for each in page.iter("h2")][1:]
    for wanted in ("欄位及範例", "匯出聯合目錄對照", "網頁樣式", "Dublin Core", "工作", "CNS"):
        assert wanted in "".join(headings)
    assert len(document.tables) == len(page.findall(".//table"))


def test_a_report_words_the_rules_and_footnotes_the_notes(archive, librarian, tmp_path):
    archive.map(MAPPING.replace('default = "1"', 'default = "1"\nnote = "每筆<一>件"'))
    archive.publish([row("A1", "<b>玉璧</b>")])
    text = lxml.html.fromstring(librarian.get(f"{PROJECT}report.html").text).text_content()
    for wanted in ("請以預設值轉出，以「數量：1」呈現。", "每筆<一>件", "<b>玉璧</b>", "X"):
        assert wanted in text
    (tmp_path / "r.docx").write_bytes(librarian.get(f"{PROJECT}report.docx").getvalue())
    assert (
        "每筆&lt;一&gt;件"
        in zipfile.ZipFile(tmp_path / "r.docx").read("word/footnotes.xml").decode()
    )
