"""A peer is measured only as its users have it."""

import os
import shutil

import pytest

from benchmarks import corpus, importing, measuring
from benchmarks.site import Site
from tests.needs import absent


@pytest.fixture
def printed_with(tmp_path, monkeypatch, capsys):
    """What the import benchmark prints beside a stand-in Catmandu with the given CSV parser."""
    perl = shutil.which("perl") or absent("there is no Perl on the PATH")
    program = tmp_path / "catmandu"
    program.write_text(f"#!{perl}\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PERL5LIB", str(tmp_path))
    monkeypatch.setattr(Site, "fill", lambda site, records: measuring.Run(1, 1))

    def printed_with(parser):
        (tmp_path / "Text").mkdir()
        (tmp_path / "Text/CSV.pm").write_text(f"package Text::CSV; sub backend {{ {parser} }} 1;")
        (scratch := tmp_path / "scratch").mkdir()
        importing.measure(Site(scratch), corpus.Corpus(corpus.generated_rows(), 5), scratch)
        return capsys.readouterr().out

    return printed_with


@pytest.mark.parametrize("parser", ["'Text::CSV_PP'", "die"])
def test_catmandu_is_refused_without_its_fast_parser(printed_with, parser):
    printed = printed_with(parser)
    assert "Install libtext-csv-xs-perl" in printed
    assert "we are" not in printed


def test_catmandu_is_measured_with_it(printed_with):
    assert "we are" in printed_with("'Text::CSV_XS'")
