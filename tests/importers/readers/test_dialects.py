"""Invented dialects, each one class, are taken all the way from a file to published records."""

import tomllib

import pytest
from django.core.management import CommandError

from importers.models import SourceFile
from importers.readers import ReadOptions, Row, Source, envelopes, open_source
from importers.readers.dialect import DIALECTS, BinaryDialect, XmlDialect
from importers.readers.source import DamagedRecord
from importers.readers.xml_events import RecordElement, local_name, release
from importers.rows.nodes import Node
from importers.standards.drafts import Standard
from importers.standards.registry import STANDARDS, register_standards
from tests.archive import codes, outcomes, run, run_json
from tests.importers.readers.saving import read

CARD = '<record xmlns="urn:example:cards" no="{}"><f n="name">{}</f><f n="shelf">B2</f></record>'
CARDS = [CARD.format(1, "玉璧"), CARD.format(2, "銅鏡")]
BOX = '<box xmlns="urn:example:boxes" no="1" name="信札"><box no="2" name="家書"/></box>'
TITLES = {"1": "玉璧", "2": "銅鏡"}
DELETED = ' status="deleted"'


class Drafts(Standard):
    def draft(self, profile):
        return {
            "record": {"key": "{no}"},
            "rule": [
                {"element": "title", "field": "name"},
                {"element": "identifier", "template": "No. {no}"},
                {"element": "type", "label": "型式", "default": "實體物件"},
            ],
        }


@pytest.fixture(autouse=True)
def invented():
    class Cards(Drafts, XmlDialect):
        name = "cards"
        record = RecordElement("record", "urn:example:cards")

        def fields(self, record):
            if not record.get("no"):
                raise DamagedRecord("The card has no number.")
            return iter([Node("no", record.get("no")), *(Node(f.get("n"), f.text) for f in record)])

    class Boxes(Drafts, XmlDialect):
        name = "boxes"
        record = RecordElement("box", "urn:example:boxes")

        def records(self, events, record, source):
            names = []
            for kind, element in events:
                if kind == "start":
                    names.append(element.get("name"))
                    yield iter([Node("no", element.get("no")), Node("name", "/".join(names))])
                else:
                    names.pop()
                    release(element)

    class Tape(Drafts, BinaryDialect):
        name = "tape"
        suffixes = ("tape",)

        def recognises(self, head):
            return head.startswith(b"TAPE\x1d")

        def read(self, file, options):
            source = Source(self.name, False)
            records = (each.split("\x1f") for each in file.read().decode().split("\x1d")[1:])
            source.rows = (
                Row(number, source.tree_from(number, map(Node, ("no", "name"), values)))
                for number, values in enumerate(records, 1)
            )
            return source

    class Sheet(Drafts):
        name = "sheet"

        def describes(self, profile):
            return "sheet.version" in [column.name for column in profile.columns]

    DIALECTS[:0] = Cards(), Boxes(), Tape(), Sheet()
    yield
    register_standards()


def oai_reply(*records):
    """A record that is None is deleted."""
    items = [
        f"<record><header{'' if record else DELETED}>"
        f"<identifier>oai:{number}</identifier><datestamp>2020-01-01</datestamp></header>"
        f"{f'<metadata>{record}</metadata>' if record else ''}</record>"
        for number, record in enumerate(records, 1)
    ]
    return f"<OAI-PMH><ListRecords>{''.join(items)}</ListRecords></OAI-PMH>"


def draft_for(path):
    return run("suggest_mapping", path, "--slug=museum", "--name=館藏", "--institution=示範博物館")


def publish(archive, path):
    return run_json("import_records", archive.slug, path, "--publish")


@pytest.mark.parametrize(
    ("content", "file_format", "titles"),
    [
        (f"<all>{''.join(CARDS)}</all>", "cards", TITLES),
        (oai_reply(*CARDS), "cards", TITLES),
        (BOX, "boxes", {"1": "信札", "2": "信札/家書"}),
        (oai_reply(BOX), "boxes", {"1": "信札", "2": "信札/家書"}),
        ("TAPE\x1d1\x1f玉璧\x1d2\x1f銅鏡", "tape", TITLES),
        ("no,name,sheet.version\n1,玉璧,3\n2,銅鏡,3\n", "csv", TITLES),
    ],
    ids=["xml", "xml in a reply", "nested", "nested in a reply", "binary", "table"],
)
def test_a_dialect_is_detected_drafted_and_published(archive, content, file_format, titles):
    folder = archive.file("sent/export.dat", content).parent
    archive.file("sent/readme.txt", "Our records.")
    archive.map(draft_for(folder), "--publish")
    summary = publish(archive, folder)
    assert archive.titles() == titles
    assert archive.values("identifier")["2"] == ["No. 2"]
    assert SourceFile.objects.get().format == file_format
    assert not codes(summary) & {"unlisted-field", "missing-field"}


def test_a_draft_is_completed_with_fallbacks_and_the_fields_left_over(archive):
    draft = tomllib.loads(draft_for(archive.file("a.xml", oai_reply(*CARDS))))
    fallbacks = [rule["element"] for rule in draft["rule"] if rule.get("fallback")]
    assert fallbacks == ["subject", "publisher", "format", "rights"]
    left_over = [each["field"] for each in draft["unmapped"]]
    assert left_over == ["header/identifier", "header/datestamp", "shelf"]


@pytest.mark.parametrize(
    ("records", "withdrawn", "left"), [(CARDS, 1, {"2": "銅鏡"}), ([BOX], 2, {})]
)
def test_a_deleted_header_withdraws_all_that_its_item_gave(archive, records, withdrawn, left):
    path = archive.file("a.xml", oai_reply(*records))
    archive.map(draft_for(path), "--publish")
    publish(archive, path)
    summary = publish(archive, archive.file("b.xml", oai_reply(None)))
    assert outcomes(summary) == {"withdrawn": withdrawn}
    assert archive.titles() == left


@pytest.mark.parametrize("around", [lambda *cards: f"<all>{''.join(cards)}</all>", oai_reply])
def test_a_damaged_record_holds_back_only_itself(tmp_path, around):
    rows = read(tmp_path / "a.xml", around(CARDS[0], CARD.format("", "殘片"), CARDS[1]))
    assert (rows[1].number, rows[1].cells, rows[1].problem) == (2, [], "The card has no number.")
    assert [dict(row.cells).get("name") for row in rows] == ["玉璧", None, "銅鏡"]


def test_an_item_of_another_dialect_keeps_its_values(tmp_path):
    rows = read(tmp_path / "a.xml", oai_reply(CARDS[0], None, "<other><a>1</a></other>"))
    assert [row.deleted for row in rows] == [False, True, False]
    assert rows[2].cells[-1] == ("a", "1")


def test_another_envelope_carries_every_dialect(tmp_path, request):
    class Parcel(envelopes.Envelope):
        def recognises(self, root):
            return local_name(root.tag) == "parcel"

        def contents(self, item):
            return item.findall("data/*")

    envelopes.ENVELOPES.append(Parcel())
    request.addfinalizer(envelopes.ENVELOPES.pop)
    items = "".join(f"<record><place>1</place><data>{card}</data></record>" for card in CARDS)
    (path := tmp_path / "a.xml").write_bytes(f"<parcel>{items}</parcel>".encode())
    with open_source(path, path.name, ReadOptions()) as source:
        assert [dict(row.cells)["name"] for row in source.rows] == ["玉璧", "銅鏡"]
    assert (source.format, source.notes) == ("cards", [])


def test_a_namespace_tells_a_record_from_its_wrapper(tmp_path):
    rows = read(tmp_path / "a.xml", f"<record>{''.join(CARDS)}</record>")
    assert [dict(row.cells)["no"] for row in rows] == ["1", "2"]


def test_a_damaged_file_with_a_dialects_suffix_is_refused(archive):
    archive.file("sent/a.csv", "編號,題名\n1,玉璧\n")
    folder = archive.file("sent/b.tape", bytes(range(32)) * 9).parent
    with pytest.raises(CommandError, match=r"b\.tape"):
        publish(archive, folder)


def test_each_name_is_free_and_fits_its_column():
    names = ["xml", *(each.name for each in STANDARDS)]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) <= SourceFile._meta.get_field("format").max_length
