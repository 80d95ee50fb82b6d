"""`move_theme`, from the warning at an import to the API and the exports."""

import json
import zipfile

import pytest
from django.core.management import CommandError

from catalog.curating import themes
from catalog.errors import Refused
from catalog.models import Record
from catalog.models.themes import ThemeEdit
from catalog.themes.site import site_tree
from tests.archive import MAPPING, codes, problem, row, run
from tests.catalogue import content, project, put

BY_CLASS = MAPPING.replace("器物:{類別}", "{類別}")


def themes_of(archive):
    return {key: item.content.themes for key, item in archive.items().items()}


def test_a_theme_that_the_tree_lacks_stays_with_a_warning(archive):
    kinds = ["玉器", "漆器:雕漆", "鼻煙壺", "鼻煙壺:內畫"]
    summary = archive.publish([row(f"A{n}", f"題{n}", kind) for n, kind in enumerate(kinds)])
    warning = problem(summary, "unknown-theme")
    assert (warning["count"], warning["key"], warning["field"]) == (2, "A2", "類別")
    assert "“器物:鼻煙壺”" in warning["message"]
    assert themes_of(archive)["A3"] == ("器物:鼻煙壺:內畫",)


def test_a_move_holds_in_every_project_and_for_later_imports(archive, client):
    archive.map(BY_CLASS)
    archive.publish([row("A1", kind="漆器:雕漆")])
    other = {"B1": content(title="盤", themes=["漆器"]), "B2": content(title="盒", themes=["書畫"])}
    number = put(other, project("other"))["B1"]
    stamps = list(Record.objects.order_by("id").values())
    assert run("move_theme", "漆器", "工藝:漆藝") == "Public records moved: 2\n"
    assert list(Record.objects.order_by("id").values()) == stamps
    assert client.get(f"/api/records/{number}").json()["themes"] == ["工藝:漆藝"]

    summary = archive.publish([row("A1", kind="漆器:雕漆"), row("A2", "盒", "漆器:螺鈿")])
    assert (summary["unchanged"], "unknown-theme" in codes(summary)) == (1, False)
    assert themes_of(archive) == {"A1": ("工藝:漆藝:雕漆",), "A2": ("工藝:漆藝:螺鈿",)}
    run("rebuild_index")
    assert client.get("/api/records?theme=工藝:漆藝").json()["count"] == 3


def test_exports_follow_a_move_even_of_a_staged_batch(archive, tmp_path):
    archive.map(BY_CLASS)
    archive.publish([row("A1", kind="漆器")])
    batch = archive.stage([row("A1", kind="漆器"), row("A2", "盒", "漆器:螺鈿")])["batch"]
    run("move_theme", "內容主題:漆器", "器物：漆器")

    def export(name, *flags):
        run("export_records", "museum", "--format", name, "--output", tmp_path / "out", *flags)
        return tmp_path / "out"

    def records(*flags):
        with zipfile.ZipFile(export("dacatalog", *flags)) as files:
            return b"".join(map(files.read, files.namelist())).decode()

    assert "<Record>內容主題:器物:漆器</Record>" in records()
    assert "<Record>內容主題:器物:漆器:螺鈿</Record>" in records("--batch", batch)
    assert json.loads(export("jsonl").read_text())["themes"] == ["器物:漆器"]
    run("publish_batch", batch)
    assert themes_of(archive)["A2"] == ("器物:漆器:螺鈿",)


def test_a_move_may_come_first_be_repeated_and_be_undone(archive):
    assert "No public record is under" in run("move_theme", "器物:玉", "器物:玉器")
    archive.publish([row("A1", kind="玉")])
    run("move_theme", "器物:玉", "器物:玉器")
    assert (themes_of(archive), ThemeEdit.objects.count()) == ({"A1": ("器物:玉器",)}, 1)
    run("move_theme", "器物:玉", "器物:玉器", "--undo")
    assert themes_of(archive) == {"A1": ("器物:玉",)}


def test_merged_themes_count_once_in_the_trees_spelling(archive):
    put({"A": content(title="帖", themes=["書畫:法書", "書法"])})
    run("move_theme", "书法", "书画:法书")
    assert themes_of(archive) == {"A": ("書畫:法書",)}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["書畫", "书画:繪畫"], "under itself"),
        (["書畫", "書畫"], "there already"),
        (["", "書畫"], "not a theme's path"),
        (["書畫", "甲::乙"], "not a theme's path"),
        (["書畫", "內容主題"], "not a theme's path"),
        (["書畫", ":".join("一二三四五六七八九")], "at most 8 levels"),
        (["書畫", "長" * 301], "300 characters"),
        (["漆器", "書畫"], "has been moved to “器物:漆器”"),
        (["書畫", "器物", "--undo"], "has not been moved"),
    ],
)
def test_a_move_that_makes_no_sense_is_refused(db, arguments, cause):
    run("move_theme", "漆器", "器物:漆器")
    with pytest.raises(CommandError, match=cause):
        run("move_theme", *arguments)
    assert ThemeEdit.objects.count() == 1


def test_edits_have_a_limit(db, monkeypatch):
    monkeypatch.setattr(themes, "MAX_EDITS", 1)
    themes.add("器物:鼻煙壺")
    with pytest.raises(Refused, match="at most 1 edits"):
        themes.move("甲", "乙")
    assert "乙" not in site_tree()


@pytest.mark.parametrize("stored", ["器物:漆器", "器物：漆器"])
def test_full_width_colons_are_marks_unless_a_theme_is_so_named(archive, stored):
    put({"A": content(title="盤", themes=[stored])}, project("other"))
    assert run("move_theme", "器物：漆器", "器物：髹漆") == "Public records moved: 1\n"
    assert list(ThemeEdit.objects.values_list("old", "new")) == [(stored, "器物:髹漆")]
    assert run("move_theme", "器物：漆器", "器物：髹漆", "--undo") == "Public records moved: 1\n"


def test_a_move_to_the_top_says_what_dacatalog_needs(archive):
    assert "DACatalog exports need two" in run("move_theme", "器物:漆器", "漆器")


def test_themes_are_given_in_the_trees_spelling(db, client):
    number = put({"A": content(title="帖", themes=["书画:法书:宋帖", "書畫:法書:宋帖"])})["A"]
    assert client.get(f"/api/records/{number}").json()["themes"] == ["書畫:法書:宋帖"]
