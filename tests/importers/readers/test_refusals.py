import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.errors import Refused
from importers.readers import ReadOptions, gather, limits, open_source
from tests.importers.readers import saving
from tests.importers.readers.saving import read

pytestmark = pytest.mark.standalone

TABLE = [["編號", "題名"], *([f"A{n}", f"玉璧{n}"] for n in range(60))]
SAVERS = (saving.as_xlsx, saving.as_xls, saving.as_ods, saving.as_xml, saving.as_json)
FILES = [made if isinstance(made := save(TABLE), bytes) else made.encode() for save in SAVERS]


def zip_of(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("kind", range(len(FILES)))
@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_a_file_cut_short_is_refused_by_name(tmp_path, kind, share):
    with pytest.raises(Refused, match=r"^cut: "):
        read(tmp_path / "cut", FILES[kind][: int(len(FILES[kind]) * share)])


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from(range(len(FILES))), st.floats(0, 1), st.binary(min_size=1, max_size=4))
def test_damage_is_never_a_crash(tmp_path, kind, place, junk):
    at = int(place * len(FILES[kind]))
    try:
        outcome = read(tmp_path / "a", FILES[kind][:at] + junk + FILES[kind][at + len(junk) :])
    except Refused as refusal:
        outcome = str(refusal)
    assert isinstance(outcome, list) or outcome.startswith("a: ")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (b"%PDF-1.7\n", "not a file of records"),
        pytest.param(f'[{{"a": {"9" * 5000}}}, {{"a": 1}}]', "digits", id="a huge number"),
        ("<!DOCTYPE html><html><table></table></html>", "web page"),
        (",".join(f"f{n}" for n in range(1001)) + "\n" + "1," * 1000 + "1", "1,000 fields"),
        ("編號,題名\nA1," + "玉" * 100_001, "100,000 characters"),
        ("<r><a><b>" + "玉" * 100_001 + "</b></a></r>", "100,000 characters"),
        ("<a>" * 101 + "1" + "</a>" * 101, "100 levels"),
        ('{"a":' * 101 + "1" + "}" * 101, "100 levels"),
        ("編號,題名\nA1,玉璧\n".encode() * 50 + "A2,玉琮\n".encode("cp950"), "encoding"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) and value.isascii() else "",
)
def test_the_cause_is_named(tmp_path, content, cause):
    with pytest.raises(Refused, match=cause):
        read(tmp_path / "a", content)


def test_a_file_over_two_gigabytes_is_refused_unread(tmp_path):
    with (path := tmp_path / "sparse.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(Refused, match="2 GB"):
        gather([path], tmp_path / "upload")
    with pytest.raises(Refused, match="2 GB"), open_source(path, "a", ReadOptions()):
        pass


def test_xml_resolves_no_external_entity(tmp_path):
    (secret := tmp_path / "secret").write_text("classified")
    text = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{secret.as_uri()}">]><r><a><b>&e;</b></a></r>'
    with pytest.raises(Refused) as refusal:
        read(tmp_path / "a", text)
    assert "classified" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zip_of({"../out.csv": "a"}), "outside the upload"),
        (zip_of({"a.csv": "a" * 2000}), "may unpack to at most"),
        (zip_of({"a.csv": "abc"})[:-9], "cut short"),
    ],
    ids=["escaping", "large", "cut"],
)
def test_an_unsound_zip_is_refused(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    (tmp_path / "a.zip").write_bytes(content)
    with pytest.raises(Refused, match=cause):
        gather([tmp_path / "a.zip"], tmp_path / "upload")
    assert not list(tmp_path.rglob("*.csv"))


def test_a_link_out_of_a_folder_is_refused(tmp_path):
    (tmp_path / "delivery").mkdir()
    (tmp_path / "secret.csv").write_text("a")
    (tmp_path / "delivery/a.csv").symlink_to(tmp_path / "secret.csv")
    with pytest.raises(Refused, match="outside the upload"):
        gather([tmp_path / "delivery"], tmp_path / "upload")
