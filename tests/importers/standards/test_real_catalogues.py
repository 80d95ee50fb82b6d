"""One record of each real catalogue, published under its unedited draft."""

import pytest

from tests.importers.standards.publishing import publish_as_drafted, text_of


def test_mods_in_an_sru_reply(archive, shared):
    records = publish_as_drafted(archive, shared / "data/mods/sample_mods.xml")
    book = records["990002181050203961"]
    assert len(records) == 10
    assert book.values_of("title") == ["'96 中国发展报告：中国的“八五”"]
    assert book.values_of("contributor") == ["张塞"]
    assert (book.values_of("language"), book.years) == (["中文"], (1996, 1996))


def test_mods_files_whose_subjects_have_names_and_titles(archive, shared):
    records = publish_as_drafted(archive, shared / "data/mods/scopes")
    photograph = records["scopes_104"]
    assert len(records) == 40
    assert photograph.values_of("title") == ["Scene in Courtroom During Trial"]
    assert photograph.values_of("creator") == []
    assert "Scopes, John Thomas" in photograph.values_of("subject")
    assert photograph.values_of("date") == ["1925"]
    assert "MS.1091" not in photograph.values_of("identifier")


@pytest.mark.slow
def test_qualified_dublin_core_is_dated_by_the_broadcast_and_not_its_transfer(archive, shared):
    records = publish_as_drafted(archive, shared / "data/qualified-dc")
    show = records["urn:dpla.lib.utk.edu.cmhf_musicaudio:328a64f7-2d71-40c2-9f59-93e00ad9e688"]
    assert len(records) == 500
    assert (show.years, show.values_of("type")) == ((1947, 1947), ["聲音"])
    assert show.values_of("creator")[0] == "Foy Willing"
    assert show.link.endswith("/musicaudio/id/1891")


def test_ead(archive, shared, client):
    records = publish_as_drafted(archive, shared / "data/ead")
    folder = records["aoa271/aspace_dc2aaf83625280ae2e193beb3f4aea78"]
    assert len(records) == 38 + 12 + 2
    assert folder.values_of("title") == ["Constitution and by-laws - drafts"]
    assert folder.values_of("creator") == ["Alpha Omega Alpha"]
    number = archive.items()["aoa271/aspace_dc2aaf83625280ae2e193beb3f4aea78"].number
    within = client.get(f"/api/records/{number}").json()["within"]
    assert within[:2] == ["Alpha Omega Alpha Archives", "Series I: Administrative Records"]
    assert folder.values_of("rights")[0].startswith("RESTRICTED")
    assert folder.years == (1902, 1904)
    assert "Mayor" not in text_of(folder)


@pytest.mark.slow
def test_lido(archive, shared):
    records = publish_as_drafted(archive, shared / "data/lido")
    note = records["record_DE-68_kenom_123644"]
    assert len(records) == 20
    assert note.values_of("title") == ["Geldschein / Notgeld, 50 Pfennig, 7.1921"]
    assert note.values_of("creator")[0].startswith("Druckerei W. Clausen")
    assert (note.years, note.values_of("coverage")[0]) == ((1921, 1921), "Büsum")
    assert (note.link, len(note.images)) == ("https://www.kenom.de/id/record_DE-68_kenom_123644", 2)
    assert "August 2005" not in text_of(note)
    assert "Objekt" not in note.values_of("relation")


def test_simple_dublin_core_passes_through(archive, shared):
    records = publish_as_drafted(archive, shared / "data/oai-responses")
    paper = records["hdl:1765/9"]
    assert len(records) == 79
    assert paper.title == "The Causality of Supply Relationships"
    assert paper.years == (2001, 2001)
    assert paper.link == "http://hdl.handle.net/1765/9"
