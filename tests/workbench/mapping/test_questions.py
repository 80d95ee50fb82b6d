"""From an upload to its preview by the draft's questions, and the draft's reasons in the form."""

import json
import tomllib

import pytest

from catalog.models import Project, Record
from catalog.records.items import stream_items
from importers.models import Batch, ProjectState
from tests.importers.drafting.drafted import lines_of
from tests.workbench.screens import Screen, file_of, upload

NEW = "/staff/projects/new/"
ORDINARY = "編號,題名,作者,年代,說明,電話\nA1,茶經,陸羽,唐,論茶,1\nA2,茶錄,蔡襄,宋,論器,2\n"
UNCLEAR = "序號,主銘文,所在地,<b>糾紛</b>\n1,妙法守護,甲村,有\n2,金神,乙村,祕\n"


@pytest.fixture
def send(admin):
    project = Project.objects.create(slug="new", name="新計畫", institution="示範博物館")
    ProjectState.objects.create(project=project)
    return lambda text, name="a.csv": upload(admin, file_of(text, name), project=NEW)


def asked(screen):
    return [each.removeprefix("question-") for each in screen.page.xpath("//fieldset/@class")]


def option(screen, name, label):
    path = "//label[.//strong=$label]//input[@name=$name]/@value"
    return screen.page.xpath(path, name=name, label=label)[0]


def published():
    return {item.key: item for item in stream_items(Record.objects.public())}


def test_an_ordinary_sheet_has_no_questions(send):
    page = send(ORDINARY).follow("Next: see a page")
    assert "茶經" in page.sample
    assert "茶錄" in page.follow("See another record").sample
    page.press("Next: preview").press("Publish this batch")
    assert list(published()) == ["A1", "A2"]


def test_only_what_is_in_doubt_is_asked_and_the_answers_hold(send):
    questions = send(UNCLEAR).follow("Next: answer the questions")
    assert asked(questions) == ["title", "key", "kind", "fields"]
    assert "妙法守護" in questions.text
    assert not questions.page.xpath("//b")
    key = option(questions, "key", "序號")
    page = questions.press("Next: see a page", key=key, **{"field-4": "description"})
    assert not asked(page)
    page.press("Next: preview").press("Publish this batch")
    assert lines_of(published()["2"]) >= {"title 金神", "description <b>糾紛</b>：祕"}
    assert Batch.objects.get().revision.mapping.doubts == ()


def test_an_unknown_field_stays_private_unless_chosen(send):
    page = send(UNCLEAR).follow("Next").press("Next")
    page.press("Next: preview").press("Publish this batch")
    assert len(published()) == 2
    assert "祕" not in repr([each.content for each in published().values()])


def test_rows_without_a_title_may_be_published(send):
    questions = send("編號,題名\nA1,甲\nA2,\nA3,\n").follow("Next")
    assert "About 67% of the rows have none" in questions.text
    questions.press("Next", untitled="1").press("Next: preview").press("Publish this batch")
    assert published()["A3"].content.title == "〔無題名〕"


def test_a_shared_picture_may_be_real(send):
    rows = "".join(f"A{n},壺,https://example.org/set.jpg\n" for n in range(3))
    questions = send(f"編號,品名,圖片\n{rows}").follow("Next")
    assert "picture" in asked(questions)
    questions.press("Next", picture="own").press("Next: preview").press("Publish this batch")
    assert published()["A1"].content.images == ("https://example.org/set.jpg",)


def test_a_doubtful_level_is_asked_first(send):
    def things(word):
        return [{"id": f"{word}{n}", "title": f"{word}{n}號", "說明": "老物"} for n in range(4)]

    text = json.dumps({"halls": things("廳"), "wares": things("壺")})
    questions = send(text, "a.json").follow("Next")
    assert asked(questions) == ["record"]
    assert "壺0號" in questions.press("Next", record="wares").sample


def test_she_drafts_again_until_something_is_published(send, admin):
    batch = send(ORDINARY).follow("Next").press("Next: preview")
    questions = batch.follow("Draft again")
    assert asked(questions) == ["title", "key", "kind"]
    page = questions.press("Next", title=option(questions, "title", "說明"), kind="text")
    done = page.press("Next: preview").press("Publish this batch")
    assert Batch.objects.count() == 1
    assert lines_of(published()["A1"]) >= {"title 論茶", "type 型式：文字"}
    assert "Draft again" not in done.text
    assert "edited, not drafted" in Screen.at(admin, questions.url).text


def test_a_file_that_cannot_be_drafted_says_why(send):
    fields = send("電話,捐贈者\n1,王甲\n")
    assert "no field could be a record's title" in fields.text
    assert "Next" not in fields.text
    assert "no field could be" in fields.follow("Map the fields yourself").text


@pytest.mark.parametrize("query", ["title=99&key=x-&kind=<b>", "field-0=title&fields=&row=-1"])
def test_a_mistyped_address_is_no_answer(send, admin, query):
    page = send(ORDINARY).follow("Next")
    assert "茶經" in Screen.at(admin, f"{page.url.rstrip('?')}?{query}").sample


def test_the_form_gives_reasons_and_keeps_doubts_until_they_are_ticked(send):
    editor = send(UNCLEAR).follow("Map the fields yourself")
    assert "Sure · Its heading says what it holds." in editor.text
    assert "Unsure · Its heading is not recognised" in editor.text
    text = editor.send("Download this mapping").text
    (doubt,) = tomllib.loads(text)["doubts"]
    assert "#: Sure: Its heading says what it holds." in text
    assert "doubtful" not in editor.press("Next: preview", settled=doubt).text
    assert Batch.objects.get().revision.mapping.doubts == ()


def test_a_reason_goes_with_the_guess_that_it_explained(send):
    editor = send(UNCLEAR).follow("Next").press("Next").press("Next").follow("Adjust the mapping")
    (row,) = editor.page.xpath("//*[@aria-label='<b>糾紛</b>']/@id")
    text = editor.send("Download this mapping", **{f"{row}-element": "description"}).text
    assert "not recognised" not in text
    assert "#: Sure: Its heading says what it holds." in text


def test_the_form_warns_of_a_private_field_that_a_person_shows(send):
    editor = send(ORDINARY).follow("Map the fields yourself")
    (row,) = editor.page.xpath("//*[@aria-label='電話']/@id")
    assert "may be private" in editor.press("Redraw", **{f"{row}-element": "description"}).text


def test_drafting_again_keeps_how_files_are_read_and_what_is_private(send):
    text = "a line\n編號,題名,說明,主人,怪欄\nA1,茶經,祕,甲,論茶\nA2,茶錄,祕,乙,論器\n"
    fields = send(text).press("Read them again", encoding="", columns="", skip_rows="1")
    page = fields.follow("Next").press("Next", **{"field-5": "description"})
    editor = page.follow("Map the fields yourself")
    (row,) = editor.page.xpath("//*[@aria-label='說明']/@id")
    edits = {f"{row}-element": "private", "project-image_size": "400"}
    edits |= {"condition-only_if": "主人", "condition-only_if_values": "甲"}
    questions = editor.press("Next: preview", **edits).follow("Draft again")
    assert "will replace the mapping" in questions.text
    questions.press("Next").press("Next: preview").press("Publish this batch")
    mapping = Batch.objects.get().revision.mapping
    assert (mapping.file.skip_rows, mapping.project.image_size) == (1, 400)
    (item,) = published().values()
    assert item.content.values_of("description") == ["論茶"]


def test_another_title_reopens_a_key_and_fields_that_rested_on_the_first(send):
    rows = "".join(f"王阿{name},茶壺{name}\n" for name in "甲乙丙丁戊己庚辛")
    first = send(f"怪欄,奇欄\n{rows}").follow("Next")
    second = first.press("Next", title=option(first, "title", "奇欄"))
    assert {"key", "fields"} <= set(asked(second))
    second.press("Next").press("Next: preview").press("Publish this batch")
    assert "王阿" not in repr(published())


def test_rows_without_a_title_get_a_key_that_they_have(send):
    questions = send("名稱,地點\n竹圍,甲村\n,乙村\n,丙村\n廟東,丁村\n草埤,戊村\n").follow("Next")
    again = questions.press("Next", untitled="1")
    again.press("Next").press("Next: preview").press("Publish this batch")
    assert len(published()) == 5


def test_the_form_starts_from_what_she_has_just_chosen(send):
    questions = send(UNCLEAR).follow("Next")
    editor = questions.press("Map the fields yourself", key=option(questions, "key", "序號"))
    assert editor.value("record-key") == "{序號}"
