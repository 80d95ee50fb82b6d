"""The short cuts for ordinary rows give what the long way does."""

import csv
import io
import random

import pytest

from importers.rows.values import clean_value
from tests.importers.readers import saving

pytestmark = pytest.mark.standalone

NAMES = ["編號", "名稱", "說明"]
PIECES = ["玉", "a", " ", "\u3000", "\t", "\x0b", "\x85", "\u2028", "\ufeff", "&", "#", "&#34886;"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_rows_are_those_of_the_csv_module_with_each_value_cleaned(tmp_path, line_end, quoting):
    chance = random.Random(1)
    values = ["".join(chance.choices(PIECES, k=chance.randrange(4))) for _ in range(600)]
    rows = [[f"A{n}", values[n], values[-n]] for n in range(300)]
    content = saving.as_csv([NAMES, *rows], lineterminator=line_end, quoting=quoting)

    plain = list(csv.reader(io.StringIO(content.decode(), newline="")))[1:]
    cleaned = [zip(NAMES, map(clean_value, row), strict=True) for row in plain]
    read = saving.read(tmp_path / "a.csv", content)
    assert [(row.number, row.cells, row.problem, row.deleted) for row in read] == [
        (number, [cell for cell in cells if cell[1]], "", False)
        for number, cells in enumerate(cleaned, 2)
    ]


def test_lines_that_an_open_quote_took_to_the_end_are_read_again(tmp_path):
    rows = saving.read(tmp_path / "a.csv", '編號,名稱\nA1,"壺\nA2,杯\nA3,盤')
    assert [(row.number, bool(row.problem)) for row in rows] == [(2, True), (3, False), (4, False)]
    assert rows[2].cells == [("編號", "A3"), ("名稱", "盤")]
