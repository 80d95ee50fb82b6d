import json

import pytest
from django.core.management import CommandError, call_command

from catalog.models import TermGroup
from tests.archive import run_json
from tests.importers.readers import saving

pytestmark = pytest.mark.django_db

GROUPS = [
    ["寺廟", "廟宇"],
    ["腳踏車", "自行車", "鐵馬", "bicycle"],
    ["228", "二二八", "二二八事件"],
]
PEOPLE = "id,name\n1,蘇軾\n2,唐寅\n1,蘇東坡 \n3,慧遠\n4,慧遠\n2,唐伯虎\n"
BY_ID = ("--group", "id", "--name", "name")


@pytest.fixture
def load(tmp_path):
    def load(content, *flags, name="terms.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return run_json("load_vocabulary", tmp_path / name, *flags)

    return load


def stored():
    return [group.terms.split("\n") for group in TermGroup.objects.order_by("id")]


@pytest.mark.parametrize("header", [[], [["詞", "同義詞"]], [["term1", "term2", "term3"]]])
@pytest.mark.parametrize(
    "save",
    [
        saving.as_csv,
        lambda rows: saving.as_csv(rows, "cp950"),
        lambda rows: saving.as_csv(rows, "utf-16", delimiter="\t"),
        lambda rows: "\n".join(map("，".join, rows)),
        saving.as_xlsx,
        saving.as_xls,
        saving.as_ods,
        json.dumps,
    ],
)
def test_ragged_rows_are_groups_with_or_without_a_header(load, save, header):
    assert load(save(header + GROUPS))["added"] == 3
    assert stored() == GROUPS


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("編號,詞,同義詞,備註\n7,寺廟,廟宇、寺院,常用\n", "編號, 備註"),
        (
            "同義詞表\n中文,別名,又名\n寺廟,廟宇,寺院\n",
            "fewer than two terms were passed over (1): 1",
        ),
        ("# 本館用語\n寺廟,廟宇,-,寺院,寺廟\n", "Comments"),
        ("1,寺廟,廟宇,寺院\n2,鐵馬\n", "not read as terms: A"),
        ('[{"id": 5, "term": "寺廟", "synonyms": ["廟宇", "寺院"]}]', "not read as terms: id"),
    ],
)
def test_what_is_no_term_is_passed_over_with_a_note(load, content, note):
    assert note in " ".join(load(content)["notes"])
    assert stored() == [["寺廟", "廟宇", "寺院"]]


def test_the_verdict_on_the_first_row_is_told_and_can_be_overruled(load):
    assert "--no-header" in load("名稱,別名\n寺廟,廟宇\n")["notes"][0]
    load("名稱,別名\n寺廟,廟宇\n", "--no-header")
    assert stored() == [["寺廟", "廟宇"], ["名稱", "別名"]]
    assert "--header" in load("甲欄,乙欄\n寺廟,廟宇\n")["notes"][0]
    load("甲欄,乙欄\n寺廟,廟宇\n", "--header", "--replace")
    assert stored() == [["寺廟", "廟宇"]]


def test_a_word_that_is_often_a_heading_may_be_a_term(load):
    load("詞,長短句\n")
    assert stored() == [["詞", "長短句"]]


def test_rows_that_share_an_id_are_one_person_and_load_once(load):
    assert [load(PEOPLE, *BY_ID)["added"] for _ in range(2)] == [4, 0]
    assert stored() == [["蘇軾", "蘇東坡"], ["唐寅", "唐伯虎"], ["慧遠"], ["慧遠"]]
    assert load(PEOPLE + "1,蘇子瞻\n", *BY_ID)["added"] == 0
    assert stored()[0] == ["蘇軾", "蘇東坡", "蘇子瞻"]


def test_a_stray_comma_in_another_column_costs_no_name(load):
    (note,) = load("id,name,home\n1,唐寅,吳縣\n1,唐伯虎,蘇州,吳縣\n", *BY_ID)["notes"]
    assert "from the left (1): 3." in note
    assert stored() == [["唐寅", "唐伯虎"]]


def test_rows_may_share_the_heading_itself(load):
    load("姓名,字號\n蘇軾,蘇東坡\n蘇軾,蘇子瞻\n", "--group", "姓名", "--name", "字號")
    assert stored() == [["蘇軾", "蘇東坡", "蘇子瞻"]]


def test_a_files_groups_are_taken_out_and_no_others(load):
    load("寺廟,廟宇\n")
    load(PEOPLE, *BY_ID, name="people.csv")
    assert run_json("load_vocabulary", "gone/people.csv", "--remove")["removed"] == 4
    assert stored() == [["寺廟", "廟宇"]]
    with pytest.raises(CommandError, match=r"Loaded files: terms\.csv"):
        call_command("load_vocabulary", "people.csv", "--remove")


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (PEOPLE, ["--group", "id"], "both --group"),
        (PEOPLE, ["--group", "id", "--name", "姓名"], "“姓名”. The fields are: id, name"),
        (PEOPLE, [], "Add --group and --name"),
        (PEOPLE + ",李白\n", BY_ID, "terms.csv: Row 8: “id” is empty"),
        ('鐵馬,單車\n"鏡,鑑\n', [], "Row 2: A quotation mark"),
        ("鐵馬,單車\n鏡," + "長" * 101, [], "Row 2: .* too long"),
        ("鐵馬,單車\n" + ",".join(f"鏡{n}" for n in range(201)), [], "Row 2: .* 201 terms"),
        ("鐵馬\n單車\n", [], "No row has two terms"),
        ("", [], "empty"),
    ],
)
def test_a_bad_file_changes_nothing(load, content, flags, cause):
    load("寺廟,廟宇\n")
    with pytest.raises(CommandError, match=cause):
        load(content, "--replace", *flags)
    assert stored() == [["寺廟", "廟宇"]]
