"""A stray quote or delimiter never carries a private cell into a public one."""

import random

import pytest
from django.core.management import CommandError

from tests.archive import HEADER, csv_text, outcomes, problem, row
from tests.importers.readers.saving import as_csv, read

STRAY = (
    "編號,題名,類別,說明,庫房\n"
    'A1,茶罐,陶瓷,"老件,密室一\n'
    "A2,茶杯,陶瓷,素面,密室二\n"
    'A3,茶盤,陶瓷,高 12",密室三\n'
)


@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
def test_a_stray_quote_that_a_later_row_closes_spoils_only_its_own_row(archive, delimiter):
    summary = archive.publish(STRAY.replace(",", delimiter))
    assert archive.values("description") == {"A2": ["素面"], "A3": ['高 12"']}
    assert outcomes(summary) == {"new": 2, "held": 1}
    assert problem(summary, "malformed-row")["row"] == 2


def test_a_complete_import_with_a_stray_quote_withdraws_nothing(archive):
    archive.publish([row("A1"), row("A2"), row("A3")])
    before = archive.contents()
    with pytest.raises(CommandError):
        archive.publish(STRAY, "--complete")
    assert archive.contents() == before


@pytest.mark.standalone
@pytest.mark.parametrize("keys", [["A1", "A2", "A3", "B-4", "A5"], list("甲乙丙丁戊")])
@pytest.mark.parametrize("closer", ['高 12"', "素面", '"紅,綠"', '""', '"一\n二"'])
def test_wherever_the_quotes_stand(tmp_path, keys, closer):
    for column in range(4):
        for later in range(4):
            for gap in (1, 2, 3):
                rows = [[key, "茶罐", "老件", "王甲"] for key in keys]
                rows[1][column], rows[1 + gap][later] = f'"{rows[1][column]}', closer
                text = "編號,題名,說明,捐贈者\n" + "".join(",".join(r) + "\n" for r in rows)
                found = read(tmp_path / "a.csv", text, known_fields=("編號", "題名"))
                assert [bool(each.problem) for each in found] == [0, 1, 0, 0, 0], text


def test_nor_does_the_quote_that_opens_a_later_rows_true_cell_close_it(archive):
    archive.publish('編號,題名,類別,庫房,說明\nA1,罐,陶,一,"老件\nA2,杯,陶,密室,"\n素面"\n')
    assert archive.values("description") == {"A2": ["素面"]}


@pytest.mark.parametrize(
    "note",
    [
        "第一行\n第二行",
        "紅,綠\n黃,藍,白,黑",
        "甲,乙,丙,丁,戊\n子,丑,寅,卯,辰\n天,地,玄,黃,宇",
        "Bowl, blue, chipped.\nMade in 1931, sold, lost, and found.",
        "相關藏品：\nA2,A3,A4,A5,A6",
        "舊帳如下\nA9,茶盤,陶瓷,素面,B1\n以上",
    ],
)
@pytest.mark.parametrize("header", [HEADER, ("編號", "題名", "類別", "庫房", "說明")])
def test_a_true_cell_of_several_lines_still_reads(archive, note, header):
    cells = dict(zip(HEADER, row("A1", note=note), strict=True))
    summary = archive.publish([[cells[name] for name in header], row("A2")], header=header)
    assert (outcomes(summary), archive.values("description")["A1"]) == ({"new": 2}, [note])


@pytest.mark.standalone
def test_prose_of_several_lines_survives_any_table(tmp_path):
    chance = random.Random(1)
    words = ["青花", "高12公分", "1935年", "blue", ", ", "，", ",", ",", "\n", '"', "。"]
    for _round in range(300):
        width = chance.randint(3, 6)
        rows = [[f"K-{n}", *["物"] * (width - 1)] for n in range(4)]
        lines = ("文" + "".join(chance.choices(words[3:], k=8)) + "字" for _line in range(3))
        rows[1][chance.randrange(1, width)] = chance.choice(words[:3]) + "\n".join(lines)
        names = list("子丑寅卯辰巳")[:width]
        found = read(tmp_path / "a.csv", as_csv([names, *rows]), known_fields=tuple(names))
        assert [[value for _name, value in each.cells] for each in found] == rows


def test_a_stray_quote_among_the_headings_is_refused(archive):
    text = STRAY.replace('"老件', "老件").replace("說明", '"說明')
    with pytest.raises(CommandError, match="quotation mark"):
        archive.publish(text)
    assert not archive.items()


@pytest.mark.parametrize(
    ("after_header", "after_rows", "shifted"),
    [
        ("", ",", "A9,茶盤,陶瓷,密室,"),
        (",", "", "A9,茶盤,大,陶瓷,素面,密室"),
        ("", "", "A9,茶盤,陶瓷,密室"),
    ],
)
def test_a_row_that_has_lost_or_gained_a_cell_is_held_back(
    archive, after_header, after_rows, shifted
):
    header, *lines = csv_text([row(f"A{n}", note="素面") for n in range(5)]).splitlines()
    text = "\n".join([header + after_header, *(line + after_rows for line in lines), shifted])
    assert outcomes(archive.publish(text)) == {"new": 5, "held": 1}


@pytest.mark.standalone
@pytest.mark.parametrize(
    ("note", "year"),
    [
        ("Taipei, 1931\nLeft to right: Wang, Li, Chen", "1931"),
        ("Smith, John, 1900-1980\nDoe, Jane, 1910-1990", "1950-1960"),
        ("Exhibited:\n1990, Taipei, a museum\n1995, Tokyo, a gallery", ""),
        ("攝於臺北,1931\n左起:王,李,陳", "1931"),
    ],
)
def test_a_true_cell_may_end_a_line_as_its_row_ends(tmp_path, note, year):
    rows = [["編號", "題名", "說明", "年代"], ["5", "照片", note, year]]
    (found,) = read(tmp_path / "a.csv", as_csv(rows), known_fields=("編號", "題名"))
    assert (dict(found.cells)["說明"], found.problem) == (note, "")


def test_rows_that_lack_their_last_cell_are_not_swallowed_either(archive):
    lines = ['A1,茶罐,"老件,密室一', "A2,茶杯,素面,密室二", 'A3,茶盤,高 12",密室三,陶瓷']
    archive.publish("\n".join(["編號,題名,說明,庫房,類別", *lines, "A4,壺,小,密室四,陶瓷"]))
    assert archive.values("description") == {"A3": ['高 12"'], "A4": ["小"]}


@pytest.mark.standalone
def test_a_stray_quote_in_a_file_with_spaces_after_its_commas(tmp_path):
    found = read(tmp_path / "a.csv", STRAY.replace(",", ", "), known_fields=("編號", "題名"))
    assert [bool(each.problem) for each in found] == [True, False, False]
