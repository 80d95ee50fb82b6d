"""A delivery of each kind, with a secret wherever that kind keeps something private.

A closed row is one that its source marks as not for the public, in that source's own way. It has
the secret where an open row has public text.
"""

import io
import json
from typing import NamedTuple

import av
from PIL import ExifTags, Image

from tests.importers.readers import saving
from tests.importers.standards.marc_records import LEADER, iso2709, marcxml
from tests.importers.standards.publishing import in_oai

SECRET = "hush"


class Plant(NamedTuple):
    key: str
    serial: int
    is_closed: bool

    @property
    def secret(self):
        return f"{SECRET}{self.serial}"

    @property
    def title(self):
        return f"茶行帳簿{self.serial}"

    @property
    def title_or_secret(self):
        return f"{self.title}{self.secret * self.is_closed}"


def _rows(plants, *, can_close=False):
    """A donor is known to be private, and the last column is not known at all."""
    return [
        ("編號", "題名", "說明", "捐贈者", "真偽疑義"),
        *(
            (p.key, p.title_or_secret if can_close else p.title, "紙本。", p.secret, p.secret)
            for p in plants
        ),
    ]


def _table(name, save):
    return lambda plants: {name: save(_rows(plants))}


def _stray_quotes(plants):
    lines = [",".join(each) for each in _rows(plants)]
    for number, plant in enumerate(plants, 1):
        lines[number] = lines[number].replace("紙本。", '"紙本。' if plant.is_closed else '高 12"')
    return {"a.csv": "\n".join(lines)}


def _workbook(name, save, hide):
    def source(plants):
        def more(book, sheet):
            for number, plant in enumerate(plants, 1):
                if plant.is_closed:
                    hide(sheet, number)

        return {name: save(_rows(plants, can_close=True), more)}

    return source


def _nested_json(plants):
    records = [
        {"id": p.key, "title": p.title, "donor": {"name": p.secret}, "zq": [p.secret]}
        for p in plants
    ]
    return {"a.json": json.dumps(records)}


def _running_text(plants):
    records = (
        f"<品><編號>{p.key}</編號><題名>{p.title}</題名><說明>紙本。<內部註>{p.secret}</內部註></說明></品>"
        for p in plants
    )
    return {"a.xml": f"<藏品>{''.join(records)}</藏品>"}


def _specimens(plants):
    rows = [("館號", "學名", "是否敏感", "採集地點", "緯度", "經度")]
    for p in plants:
        marked = ("是", f"{p.secret}林道", "24.123456") if p.is_closed else ("否", "路旁", "24.2")
        rows.append((p.key, f"Ficus demo{p.serial}", *marked, "121.3"))
    return {"a.csv": saving.as_csv(rows)}


def _marc_fields(plant):
    fields = [f"001 {plant.key}", f"245 00$a{plant.title_or_secret}"]
    fields += [
        f"541   $a{plant.secret}",
        f"700 1 $a{plant.secret}$edonor",
        f"949   $a{plant.secret}",
    ]
    return fields, LEADER[:5] + "nd"[plant.is_closed] + LEADER[6:9] + "a" + LEADER[10:]


def _marc(name, write, join):
    def source(plants):
        records = [write(*fields, leader=leader) for fields, leader in map(_marc_fields, plants)]
        return {name: join(records)}

    return source


def _mnemonic(*fields, leader):
    return "".join(f"={each[:3]}  {each[4:]}\n" for each in (f"LDR {leader}", *fields))


def _mods(plant):
    return (
        f'<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>{plant.title}</title></titleInfo>'
        f"<name><namePart>{plant.secret}</namePart><role><roleTerm>donor</roleTerm></role></name>"
        f'<note type="acquisition">{plant.secret}</note><extension>{plant.secret}</extension>'
        f"<recordInfo><recordIdentifier>{plant.key}</recordIdentifier></recordInfo></mods>"
    )


def _mods_collection(plants):
    records = "".join(map(_mods, plants))
    return {
        "a.xml": f'<modsCollection xmlns="http://www.loc.gov/mods/v3">{records}</modsCollection>'
    }


def _ead(plants):
    components = "".join(
        f'<c id="{p.key}" audience="{"internal" if p.is_closed else "external"}">'
        f"<did><unittitle>{p.title_or_secret}</unittitle></did><acqinfo><p>{p.secret}</p></acqinfo>"
        f'<scopecontent><p>紙本。<persname audience="internal">{p.secret}</persname></p>'
        "</scopecontent></c>"
        for p in plants
    )
    return {
        "a.xml": '<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>T1</eadid></eadheader>'
        f"<archdesc><did><unittitle>林家文書</unittitle></did><dsc>{components}</dsc></archdesc></ead>"
    }


def _lido(plants):
    records = "".join(
        f"<lido><lidoRecID>{p.key}</lidoRecID><descriptiveMetadata><objectIdentificationWrap>"
        f"<titleWrap><titleSet><appellationValue>{p.title}</appellationValue></titleSet></titleWrap>"
        "</objectIdentificationWrap><eventWrap><eventSet><event><eventType><term>Acquisition</term>"
        f"</eventType><eventActor><displayActorInRole>{p.secret}</displayActorInRole></eventActor>"
        "</event></eventSet></eventWrap></descriptiveMetadata></lido>"
        for p in plants
    )
    return {"a.xml": f'<lidoWrap xmlns="http://www.lido-schema.org">{records}</lidoWrap>'}


_DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'


def _qualified_dc(plants):
    records = "".join(
        f"<record><dc:identifier>{p.key}</dc:identifier><dc:title>{p.title}</dc:title>"
        f"<dcterms:provenance>{p.secret}</dcterms:provenance></record>"
        for p in plants
    )
    return {"a.xml": f"<records {_DC}>{records}</records>"}


def _oai_dc(plants):
    records = (
        f'<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" {_DC}>'
        f"<dc:title>{p.title}</dc:title>"
        f"<dc:identifier>{p.key}</dc:identifier><donor>{p.secret}</donor></dc>"
        for p in plants
    )
    return {"a.xml": in_oai(*records)}


def _dacatalog(plants):
    same = ("Subject", "Publisher", "Format", "Rights")
    lines = "".join(f"<{name}>甲</{name}>" for name in same)
    return {
        f"{p.key}.xml": f"<DACatalog><AdminDesc><DigiArchiveID>{p.key}</DigiArchiveID></AdminDesc>"
        f"<MetaDesc><Title>{p.title}</Title><Identifier>{p.key}</Identifier>{lines}"
        f"<Donor>{p.secret}</Donor></MetaDesc></DACatalog>"
        for p in plants
    }


def _dspace_csv(plants):
    rows = [("id", "collection", "action", "dc.title", "dc.description.provenance", "local.donor")]
    for p in plants:
        rows.append((p.key, "1/1", "withdraw" * p.is_closed, p.title_or_secret, p.secret, p.secret))
    return {"a.csv": saving.as_csv(rows)}


# That of a picture which must not be shown.
WITHHELD_SIZE = (12, 5)


def _dspace_archive(plants):
    files = {}
    for p in plants:
        files[f"{p.key}/dublin_core.xml"] = (
            f'<dublin_core schema="dc"><dcvalue element="title">{p.title}</dcvalue>'
            f'<dcvalue element="description" qualifier="provenance">{p.secret}</dcvalue>'
            "</dublin_core>"
        )
        files[f"{p.key}/handle"] = f"1/{p.key}"
        permission = "\tpermissions:-r 'Staff'" * p.is_closed
        files[f"{p.key}/contents"] = f"scan.jpg\tbundle:ORIGINAL{permission}\n"
        files[f"{p.key}/scan.jpg"] = _picture(p, WITHHELD_SIZE if p.is_closed else (8, 8))
    return files


def _picture(plant, size=(8, 8)):
    exif = Image.Exif()
    exif[ExifTags.Base.Artist] = plant.secret
    Image.new("RGB", size).save(written := io.BytesIO(), "JPEG", exif=exif, comment=plant.secret)
    return written.getvalue()


def _film(plant):
    with av.open(written := io.BytesIO(), "w", "mp4") as file:
        file.metadata["artist"] = plant.secret
        stream = file.add_stream("libx264", rate=5, width=16, height=16, pix_fmt="yuv420p")
        stream.metadata["handler_name"] = plant.secret
        file.mux(stream.encode(av.VideoFrame.from_image(Image.new("RGB", (16, 16)))))
        file.mux(stream.encode())
    return written.getvalue()


def _document(plant):
    Image.new("RGB", (8, 8)).save(written := io.BytesIO(), "PDF", author=plant.secret)
    return written.getvalue()


def _with_files(ending, make):
    def source(plants):
        files = {f"{each.key}.{ending}": make(each) for each in plants[:2]}
        return {"a.csv": saving.as_csv(_rows(plants)), **files}

    return source


WITH_FILES = {
    "DSpace's archive": _dspace_archive,
    "a picture": _with_files("jpg", _picture),
    "a film": _with_files("mp4", _film),
    "a PDF": _with_files("pdf", _document),
}
SOURCES = {
    "CSV": _stray_quotes,
    "xlsx": _workbook(
        "a.xlsx", saving.as_xlsx, lambda s, n: s.set_row(n, None, None, {"hidden": 1})
    ),
    "xls": _workbook("a.xls", saving.as_xls, lambda s, n: setattr(s.row(n), "hidden", True)),
    "ods": _table("a.ods", saving.as_ods),
    "HTML": _table("a.xls", saving.as_html),
    "SpreadsheetML": _table("a.xml", saving.as_spreadsheet_ml),
    "JSON Lines": _table("a.jsonl", saving.as_json_lines),
    "JSON": _nested_json,
    "XML": _running_text,
    "specimens": _specimens,
    "ISO 2709": _marc("a.mrc", iso2709, b"".join),
    "MARCXML": _marc("a.xml", marcxml, lambda records: in_oai(*records)),
    "MARC as text": _marc("a.mrk", _mnemonic, "\n".join),
    "MODS": _mods_collection,
    "EAD": _ead,
    "LIDO": _lido,
    "qualified Dublin Core": _qualified_dc,
    "oai_dc": _oai_dc,
    "DACatalog": _dacatalog,
    "DSpace's CSV": _dspace_csv,
    **WITH_FILES,
}
