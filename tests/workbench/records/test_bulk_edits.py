"""Find and replace, and a field's values."""

import json

import pytest
from playwright.sync_api import expect

from importers.models import Batch, Role
from tests.archive import MAPPING, row
from tests.browser import axe_violations, chromium, open_page, page  # noqa: F401
from tests.workbench.screens import PROJECT, Screen
from workbench.records import bulk_edits

PREVIEW = "Make the preview"
CREATORS = MAPPING.replace('element = "description"', 'element = "creator"')
NAMES = ["李奇茂", "李奇茂", "李奇茂 繪、張三", "李奇茂（繪畫）；李奇茂", "仿李奇茂"]
VALUES = f"{PROJECT}values/?field=說明"


@pytest.fixture
def museum(archive):
    archive.map(CREATORS)
    archive.publish([row(f"A{n}", "台 北", note=name) for n, name in enumerate(NAMES)])
    return archive


def replacing(client, **typed):
    return Screen.at(client, f"{PROJECT}replace/").press(PREVIEW, **typed)


def listed(screen):
    forms = screen.page.xpath("//form[.//*[@name='value']]")
    return [[tuple(json.loads(v)) for v in f.xpath(".//*[@name='value']/@value")] for f in forms]


def test_a_space_is_replaced_by_nothing_in_one_field(museum, librarian):
    replacing(librarian, old=" ", new="", field="題名").press("Publish this batch")
    assert set(museum.titles().values()) == {"台北"}
    assert museum.values("creator")["A2"] == ["李奇茂 繪、張三"]


@pytest.mark.parametrize("old", ["<b> 無此字", "B2", "A1", "實體物件"])
def test_a_text_that_no_published_field_has_leads_back_to_the_form(museum, librarian, old):
    before = Batch.objects.count()
    form = replacing(librarian, old=old, new=" 新")
    assert f"No record has “{old}”" in form.text
    assert (form.value("old"), form.value("new")) == (old, " 新")
    assert Batch.objects.count() == before


def test_the_same_text_and_a_private_field_are_refused(museum, librarian):
    assert "the same as the text to find" in replacing(librarian, old="台", new="台").text
    assert "valid choice" in replacing(librarian, old="B", new="C", field="庫房").text


def test_a_contributor_proposes_and_an_outsider_sees_nothing(museum, log_in):
    preview = replacing(log_in("lin", Role.CONTRIBUTOR), old="台", new="臺")
    assert "Publish this batch" not in preview.text
    assert Batch.objects.get(state="staged").author == "lin"
    outsider = log_in("wu")
    for path in ("replace/", "values/", "values/merge"):
        assert outsider.post(PROJECT + path).status_code == 404


def test_single_names_are_counted_grouped_and_found(museum, librarian):
    screen = Screen.at(librarian, VALUES)
    assert listed(screen) == [[("李奇茂", 3), ("李奇茂 繪", 1), ("李奇茂（繪畫）", 1)]]
    assert len(listed(screen.follow("most used"))[0]) == 5
    assert listed(screen.follow("by name"))[0][0] == ("仿李奇茂", 1)
    assert listed(screen.press("Find", q="张")) == [[("張三", 1)]]


def test_namesakes_with_other_dates_are_kept_apart(museum, librarian):
    names = ["王明", "王明(1904-1974)", "王明 1904-1974", "王明(1950-)"]
    museum.publish([row(f"A{n}", note=name) for n, name in enumerate(names)])
    assert listed(Screen.at(librarian, VALUES)) == [[(names[2], 1), (names[1], 1)]]


def test_values_that_the_mapping_splits_merge_into_a_typed_one(archive, librarian):
    archive.map(MAPPING.replace('field = "說明"', 'field = "說明"\nsplit = ["/"]'))
    archive.publish([row("A1", note="甲\n乙 / 丙/甲 乙"), row("A2", note="丙、甲 乙")])
    screen = Screen.at(librarian, VALUES)
    both = screen.page.xpath("//*[@name='value']/@value")
    choice = screen.press("Merge this group", value=both)
    choice.press(PREVIEW, value=both, typed="丁").press("Publish this batch")
    assert archive.values("description") == {"A1": ["丁", "丙"], "A2": ["丙、甲 乙"]}


def test_a_large_project_is_counted_by_a_job_until_it_changes(museum, librarian, monkeypatch):
    monkeypatch.setattr(bulk_edits, "MAX_COUNTED_WITHOUT_JOB", 1)
    assert listed(Screen.at(librarian, VALUES).press("List its values"))[0][0] == ("李奇茂", 3)
    assert listed(Screen.at(librarian, VALUES))
    museum.publish([row("B1", note="李奇茂")])
    stale = Screen.at(librarian, VALUES)
    assert not listed(stale)
    assert listed(stale.press("List its values"))[0][0] == ("李奇茂", 4)


def test_a_merge_that_would_change_nothing_says_so(museum, librarian):
    every = Screen.at(librarian, f"{VALUES}&show=count")
    assert "Tick at least one value" in every.press("Merge the ticked").text
    one = every.press("Merge the ticked", value='["張三", 1]')
    assert "would change nothing" in one.press(PREVIEW).text
    museum.publish([row("A2")])
    assert "Nothing was changed" in one.press(PREVIEW, typed="張山").text
    assert not Batch.objects.filter(state="staged").exists()


def test_near_duplicates_are_merged_by_clicks(page, museum, librarian):  # noqa: F811
    page.goto(f"{PROJECT}values/")
    page.get_by_label("使用者名稱").fill("mei")
    page.get_by_label("密碼").fill("a long walk")
    page.get_by_role("button", name="登入").click()
    page.get_by_label("欄位", exact=True).select_option("說明")
    page.get_by_role("button", name="列出所有的值").click()
    expect(page.get_by_role("checkbox")).to_have_count(3)
    violations = axe_violations(page)
    page.get_by_role("button", name="合併這一組").click()
    expect(page.get_by_role("radio").first).to_be_checked()
    assert not violations + axe_violations(page)
    page.get_by_role("button", name="產生預覽").click()
    page.get_by_role("button", name="發布這個批次").click()
    expect(page.locator(".notice.success")).to_be_visible()
    merged = [each for (each,) in museum.values("creator").values()]
    assert merged == ["李奇茂", "李奇茂", "李奇茂、張三", "李奇茂", "仿李奇茂"]
