"""The smaller folders of ../shared/data give the figures that its README states."""

import pytest
from django.core.management import CommandError

from importers.models import Batch
from tests.archive import outcomes, problem, run_json

DEFAULTS = "".join(
    f'[[rule]]\nelement = "{element}"\ndefault = "示範"\nfallback = true\n'
    for element in ("identifier", "subject", "publisher", "format", "rights")
)


@pytest.fixture
def load(archive, shared):
    def load(path, key, title, more=""):
        archive.map(
            'format = 1\nproject = { slug = "museum", name = "計畫", institution = "機構" }\n'
            f'[record]\nkey = "{key}"\n[[rule]]\nelement = "title"\nfield = "{title}"\n'
            f"{DEFAULTS}{more}",
            "--publish",
        )
        return run_json("import_records", "museum", shared / "data" / path, "--publish")

    return load


@pytest.mark.parametrize(
    ("name", "rows", "figures"),
    [
        ("d41中正_s3.csv", 1751, {"repeated": 43}),
        ("d47臺交_s3.csv", 1856, {"new": 1856}),
        ("d51彰美_s3.csv", 413, {"new": 190, "held": 223}),
    ],
)
def test_the_ministry_of_culture(load, name, rows, figures):
    summary = load(f"culture-ministry/{name}", "{url}", "MainTitle")
    assert summary["rows"] == rows
    assert figures.items() <= summary.items()


@pytest.mark.slow
def test_the_proofread_taigi_catalogue_adds_six_and_changes_none(load, archive):
    genres = 'values = { KP = "劇本", KS = "歌詩", SB = "散文", SS = "小說" }'
    genre = f'[[rule]]\nelement = "type"\nfield = "lui"\n{genres}'
    assert load("taigi-literature/pbk.xls", "{id}", "clmia", genre)["rows"] == 2163
    assert archive.values("type")["6"] == ["散文"]
    summary = load("taigi-literature/pbk_校對.xls", "{id}", "clmia", genre)
    assert (summary["rows"], summary["new"], summary["changed"]) == (2169, 6, 0)


def test_the_buddhist_canon(load, archive):
    layout = '[file]\nskip_rows = 1\ncolumns = ["藏", "冊", "部", "號", "卷", "經名", "譯者"]'
    summary = load("buddhist-canon", "{藏}{冊}{部}{號}", "經名", layout)
    assert outcomes(summary) == {"new": 2459}
    assert archive.titles()["T01阿含部0001"] == "長阿含經"
    assert any("恒" in title for title in archive.titles().values())


def test_the_book_list(load):
    summary = load("book-list", "{編號}", "書名")
    assert (summary["rows"], problem(summary, "missing-required")["count"]) == (1409, 7)


def test_the_saved_oai_reply(load):
    # The repository itself has put question marks for some quotation marks.
    with pytest.raises(CommandError, match=r"\?\?\?the Fordis” looks garbled"):
        load("oai-responses", "{header/identifier}", "title", "[file]\npassthrough = true")
    assert outcomes(run_json("publish_batch", Batch.objects.get().pk)) == {"new": 79}
