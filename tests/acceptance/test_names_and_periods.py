"""People and periods, as they are read from real catalogues."""

import re

import pytest

from benchmarks.makers import bearers_in, score
from catalog.derived.people.mentions import mentions_of
from catalog.derived.periods.reading import periods_of
from tests.importers.drafting.drafted import publish_under_draft


@pytest.fixture
def publish(archive, shared):
    def publish(path, region=""):
        def with_region(draft):
            draft = re.sub(r"(?m)^region = .*\n", "", draft)
            return draft.replace("[project]\n", f'[project]\nregion = "{region}"\n')

        publish_under_draft(archive, shared / "data" / path, with_region if region else str)
        return [item.content for item in archive.items().values()]

    return publish


@pytest.mark.slow
def test_the_canons_bylines_give_their_translators_and_periods(publish):
    his = [
        each
        for each in publish("buddhist-canon")
        if ("玄奘", "maker") in [mention[:2] for mention in mentions_of(each)]
    ]
    assert len(his) == 76
    assert set(map(periods_of, his)) == {("唐",)}


@pytest.mark.slow
def test_japanese_rule_finds_the_taiwanese_literature_of_those_years(publish, client):
    works = publish("taigi-literature/pbk.xls", "taiwan")
    wanted = sum(
        1 for each in works if each.years and 1895 <= each.years[0] <= each.years[1] <= 1945
    )
    assert wanted > 100
    for query in ({"period": "日治"}, {"q": "日治", "match": "broad"}):
        assert client.get("/api/records", query).json()["count"] == wanted


@pytest.mark.slow
def test_steles_in_japan_are_of_japans_reigns(publish):
    periods = {period for each in publish("steles", "japan") for period in periods_of(each)}
    assert {"明治", "昭和"} <= periods
    assert "日治" not in periods


def test_the_benchmark_counts_missed_and_wrong_makers(tmp_path):
    labels, authority = tmp_path / "labels.tsv", tmp_path / "people.csv"
    titles = ["宋蘇軾書尺牘\t蘇東坡=蘇軾", "明王阿溪橋訪友 軸\t王阿", "唐寅畫山水\t", "銅鏡"]
    labels.write_text("\n".join(titles), "utf-8")
    columns = "person_id,person_name,born_year,died_year,dynasty"
    authority.write_text(f"{columns}\n1,王阿,,,明\n", "utf-8")
    wrong = [("唐寅畫山水", ["唐寅"])]
    assert score(labels, {}) == (4, 2, [("明王阿溪橋訪友 軸", [])], wrong)
    assert score(labels, bearers_in([authority])) == (4, 2, [], wrong)
