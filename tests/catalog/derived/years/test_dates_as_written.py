import re
from pathlib import Path

import pytest

from catalog.derived.years.reading import iso_dates, years_in
from importers.mapping import Mapper, parse_mapping
from importers.problems import Problem
from importers.rows.nodes import flat_row

MAPPING = """\
format = 1
project = { slug = "museum", name = "館藏計畫", institution = "示範博物館" }
record = { key = "{編號}" }
rule = [{ element = "date", field = "日期" }]
"""


def cases():
    for line in Path(__file__).with_name("dates_as_written.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            for case in line.split(" | "):
                text, said = case.split(" = ")
                years = [int(year) for year in re.findall(r"-?\d+", said)]
                span = (years[0], years[-1]) if years else None
                yield pytest.param(text, span, said.endswith("!"), id=text)


def dated(*texts):
    mapped = Mapper(parse_mapping(MAPPING)).map(flat_row(("日期", text) for text in texts), "csv")
    return mapped.content.years, [each for each in mapped.problems if each.field == "日期"]


@pytest.mark.parametrize(("text", "years", "disagrees"), list(cases()))
def test_a_date_gives_its_years_and_warnings(text, years, disagrees):
    codes = ["dates-disagree"] * disagrees if years else ["unreadable-date"]
    assert dated(text) == (years, [Problem(code, "日期", text) for code in codes])


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["2024-07-16T14:13:02Z", "1935"], (1935, 1935)),
        (["1935", "2024-07-16T14:13:02.5+08:00", "2024-07-17 09:00:01"], (1935, 1935)),
        (["2024-07-16T14:13:02Z", "n.d."], None),
        (["2024-07-16T14:13:02Z"], (2024, 2024)),
        (["2023-07-16T14:13:02Z", "2024-07-16T14:13:02Z"], (2023, 2024)),
        (["2011-04-27 00:00:00", "1935"], (1935, 2011)),
        (["1935-10-10T09:00:00Z", "1936"], (1935, 1936)),
        (["1997-05-16 19:30", "1996"], (1996, 1997)),
    ],
)
def test_a_timestamp_beside_another_date_is_when_it_was_deposited(dates, years):
    assert dated(*dates)[0] == years


def test_only_the_start_of_a_long_text_is_read_and_no_number_is_cut():
    assert years_in("1935" + "。" * 992 + "19991231") == (1935, 1935)


def test_every_date_of_a_long_text_is_rewritten():
    assert iso_dates("攝於 1997/5/6 " * 8000) == "攝於 1997-05-06 " * 8000
