"""Find and replace changes texts, in every record that is or may become public."""

import io

import pytest
from PIL import Image

from tests.archive import HEADER, MAPPING, problem, row, run, run_json


def replace(*arguments):
    return run_json("replace_text", "museum", "茶行", "茶莊", *arguments, "--publish")


def deliver(archive, name):
    Image.new("RGB", (8, 8), "red").save(picture := io.BytesIO(), "JPEG")
    archive.file(name, picture.getvalue())


@pytest.mark.parametrize(
    ("template", "named"), [("{圖}", "茶行招牌.jpg"), ("{圖}.jpg", "茶行招牌")]
)
def test_a_pictures_name_is_left_alone_unless_its_field_is_chosen(archive, template, named):
    archive.map(MAPPING.replace("[record]", f'[record]\nimage = "{template}"'))
    deliver(archive, "茶行招牌.jpg")
    archive.publish([(*row("A1", "茶行招牌"), named)], header=(*HEADER, "圖"))
    (picture,) = archive.items()["A1"].content.images
    replace()
    content = archive.items()["A1"].content
    assert (content.title, content.images) == ("茶莊招牌", (picture,))
    assert problem(replace("--field", "圖"), "image-not-found")["key"] == "A1"


def test_a_title_that_names_the_picture_is_left_alone_and_the_batch_says_so(archive):
    archive.map(MAPPING.replace("[record]", '[record]\nimage = "{題名}.jpg"'))
    deliver(archive, "茶行招牌.jpg")
    archive.publish([row("A1", "茶行招牌", note="茶行"), row("A2", "茶行帳簿")])
    summary = replace()
    assert archive.titles() == {"A1": "茶行招牌", "A2": "茶莊帳簿"}
    assert archive.values("description")["A1"] == ["茶莊"]
    assert len(archive.items()["A1"].content.images) == 1
    assert "“題名” is left as it is" in problem(summary, "file-note")["message"]


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (
            "茶行見 https://example.org/茶行/1，茶行舊址。",
            "茶莊見 https://example.org/茶行/1，茶莊舊址。",
        ),
        ("茶行的照片：茶行1.JPG、茶行2.tif。茶行", "茶莊的照片：茶行1.JPG、茶行2.tif。茶莊"),
        ("茶行 正面.pdf", "茶行 正面.pdf"),
    ],
)
def test_addresses_and_file_names_within_a_text_are_left_alone(archive, text, right):
    archive.publish([row("A1", note=text)])
    replace()
    assert archive.values("description")["A1"] == [right]
    replace("--field", "說明")
    assert archive.values("description")["A1"] == [text.replace("茶行", "茶莊")]


def test_a_word_that_a_condition_tests_keeps_its_field_private(archive):
    condition = 'field = "說明"\nonly_if = { field = "類別", is_not = ["茶行"] }'
    archive.map(MAPPING.replace('field = "說明"', condition))
    archive.publish([row("A1", "茶行", "茶行", "不公開")])
    replace()
    assert (archive.titles()["A1"], archive.values("description")["A1"]) == ("茶莊", [])


@pytest.mark.parametrize("has_left_its_file", [False, True])
def test_a_withdrawn_record_comes_back_with_the_new_word(archive, has_left_its_file):
    archive.publish([row("A1", "茶行招牌"), row("A2", "茶行帳簿")])
    if has_left_its_file:
        archive.publish([row("A2", "茶行帳簿")], "--complete")
    else:
        run("withdraw", "museum", "A1", "--publish")
    replace()
    assert archive.titles() == {"A2": "茶莊帳簿"}
    run("reinstate", "museum", "A1", "--publish")
    assert archive.titles() == {"A1": "茶莊招牌", "A2": "茶莊帳簿"}
