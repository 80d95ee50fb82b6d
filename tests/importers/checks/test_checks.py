import pytest

from tests.archive import HEADER, MAPPING, codes, outcomes, problem, row, run

DATED = MAPPING.replace('element = "description"', 'element = "date"')


def test_a_sound_row_has_no_problem_but_its_missing_image(archive):
    assert codes(archive.stage([row("A1", title="玉璧", note="青玉，素面")])) == {"no-image"}


def test_a_missing_required_element_holds_back_only_its_row(archive):
    summary = archive.publish([row("A1"), row("A2", title=""), row("A3", title="無")])
    assert outcomes(summary) == {"new": 1, "held": 2}
    found = problem(summary, "missing-required")
    assert found | {"message": ""} == {
        "severity": "error",
        "code": "missing-required",
        "file": "records.csv",
        "row": 3,
        "key": "A2",
        "field": "題名",
        "message": "",
        "count": 2,
    }
    assert list(archive.items()) == ["A1"]


@pytest.mark.parametrize(("key", "code"), [("", "missing-key"), ("長" * 601, "long-key")])
def test_a_row_without_a_usable_key_is_held_back(archive, key, code):
    summary = archive.stage([row("A1"), row(key)])
    assert (summary["held"], problem(summary, code)["row"]) == (1, 3)


@pytest.mark.parametrize(
    ("note", "code"),
    [
        ("玉璧", "description-is-title"),
        ("器表光素，邊緣略有沁色，", "unfinished-description"),
        (
            "器表光素，邊緣略有沁色。此器原藏於養心殿，後來移置他處，民國以後才由",
            "unfinished-description",
        ),
        ("器表\ufffd素", "garbled-text"),
        ("玉器".encode().decode("latin-1"), "garbled-text"),
        ("銘文\ue000字", "private-use-character"),
        ("洽詢 02-2881-2021", "personal-data"),
        ("手機0912345678", "personal-data"),
        ("請寄 someone@example.org", "personal-data"),
        ("建檔於192.0.2.15", "personal-data"),
    ],
)
def test_a_doubtful_value_can_be_published_with_a_warning(archive, note, code):
    summary = archive.publish_as_seen([row("A1", note=note)])
    assert (problem(summary, code)["severity"], summary["new"]) == ("warning", 1)
    assert problem(summary, code)["field"] == "說明"


@pytest.mark.parametrize(
    "note", ["高12.5公分", "1997-05-16", "ISBN 957-562-123-4", "版本1.2.3", "真的?", "(1915-????)"]
)
def test_ordinary_values_raise_no_alarm(archive, note):
    assert codes(archive.stage([row("A1", note=note)])) == {"no-image"}


def test_a_private_field_may_hold_a_phone_number(archive):
    assert "personal-data" not in codes(archive.stage([row("A1", store="02-2881-2021")]))


def test_a_script_is_no_link(archive):
    archive.map(MAPPING.replace("https://example.org/{編號}", "{說明}"))
    summary = archive.publish([row("A1", note="javascript:alert(1)"), row("A2", title="玉琮")])
    assert (problem(summary, "bad-link")["key"], problem(summary, "no-link")["key"]) == ("A1", "A2")
    assert [item.content.link for item in archive.items().values()] == ["", ""]


def test_a_title_shared_with_a_published_record_is_reported(archive):
    archive.publish([row("A1")])
    assert problem(archive.stage([row("A2"), row("A3", title="玉琮")]), "same-title")["count"] == 1


def test_a_type_outside_the_dcmi_vocabulary_is_reported(archive):
    archive.map(MAPPING.replace("實體物件", "寶物"))
    assert "no-dcmi-type" in codes(archive.stage([row("A1")]))


def test_an_unreadable_date_is_reported(archive):
    archive.map(DATED)
    summary = archive.stage([row("A1", note="1935"), row("A2", note="時代待訂")])
    assert problem(summary, "unreadable-date")["key"] == "A2"


def test_a_field_that_the_mapping_does_not_know_is_reported_and_stays_private(archive):
    summary = archive.publish([(*row("A1"), "捐贈者")], header=(*HEADER, "備註"))
    assert problem(summary, "unlisted-field")["field"] == "備註"
    assert "捐贈者" not in repr(archive.contents())


def test_a_misspelt_heading_is_named_beside_the_mapped_field(archive):
    summary = archive.stage([row("A1")], header=("編號", "提名", *HEADER[2:]))
    message = problem(summary, "missing-field")["message"]
    assert "題名" in message
    assert "提名" in message


def test_the_summary_shows_what_was_detected_and_how_complete_each_element_is(archive):
    path = archive.file("a.csv", "編號;題名;類別;說明\nA1;玉璧;玉器;\nA2;玉琮;玉器;素面\n")
    printed = run("import_records", "museum", path)
    assert "delimiter ';'" in printed
    assert ["description", "1", "50%"] in map(str.split, printed.splitlines())
