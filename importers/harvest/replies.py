"""Reads the protocol's part of a saved reply, with the decoder and parser that imports use."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.harvest.errors import ProtocolError, TryAgain
from importers.readers import ReadOptions
from importers.readers.files import signatures
from importers.readers.nested.xml_events import Element, local_name, release, xml_events
from importers.readers.text.decoding import CHUNK, Text, text_of
from importers.rows.values import clean_value

_LONGEST_EXPLANATION = 300


@dataclass
class Reply:
    """What a reply says at the level of the protocol. The records' metadata is not read here."""

    response_date: str = ""
    granularity: str = ""
    # The identifier of each record, deleted or not.
    identifiers: list[str] = field(default_factory=list)
    prefixes: list[str] = field(default_factory=list)
    token: str = ""
    announced_size: int = 0
    cursor: int | None = None
    matches_nothing: bool = False


def read_reply(path: Path, verb: str, options: ReadOptions, charset: str = "") -> Reply:
    """Parses a saved reply. Raises ProtocolError, or TryAgain unless it fully answers the verb.

    If only the HTTP header's `charset` tells the encoding, the file is rewritten as UTF-8, so
    that it can be staged without the header.
    """
    recoded = path.with_suffix(".recoded")
    try:
        with path.open("rb") as file:
            head = file.read(CHUNK)
            text = text_of(file, head, options, charset)
            reply = _parse(text, verb)
            if not charset or text.codec == _codec_without_header(file, head, options):
                return reply
            with recoded.open("w", encoding="utf-8-sig", newline="") as copy:
                copy.writelines(text.chunks())
    except Refused as error:
        raise TryAgain(str(error)) from None
    recoded.replace(path)
    return reply


def _codec_without_header(file: BinaryIO, head: bytes, options: ReadOptions) -> str | None:
    with suppress(Refused):
        return text_of(file, head, options).codec
    return None


def _parse(text: Text, verb: str) -> Reply:
    start = next(text.chunks())
    if signatures.is_html(start):
        raise TryAgain(_("The reply is a web page, not OAI-PMH."))
    if not signatures.is_xml(start):
        raise TryAgain(_("The reply is not XML."))

    reply, has_answer = Reply(), False
    trail: list[str] = []
    for event, element in xml_events(text.chunks()):
        if event == "start":
            trail.append(local_name(element.tag))
            continue
        # The whole path counts, since a record's metadata may use any of the protocol's names.
        if trail[0] == "OAI-PMH" and len(trail) <= 3:
            has_answer |= trail[1:] == [verb]
            _note(reply, "/".join(trail[1:]), element)
            release(element)
        trail.pop()
    if not (has_answer or (reply.matches_nothing and verb == "ListRecords")):
        raise TryAgain(_("The reply is not OAI-PMH's %(verb)s.") % {"verb": verb})
    return reply


def _note(reply: Reply, path: str, element: Element) -> None:
    text = (element.text or "").strip()
    match path:
        case "responseDate":
            reply.response_date = text
        case "Identify/granularity":
            reply.granularity = text
        case "ListMetadataFormats/metadataFormat":
            reply.prefixes.append(clean_value(element.findtext("{*}metadataPrefix", "")))
        case "ListRecords/record":
            reply.identifiers.append(_identifier(element))
        case "ListRecords/resumptionToken" | "resumptionToken":
            reply.token = text
            with suppress(ValueError):
                reply.announced_size = int(element.get("completeListSize", ""))
            with suppress(ValueError):
                reply.cursor = int(element.get("cursor", ""))
        case "error" if element.get("code") == "noRecordsMatch":
            reply.matches_nothing = True
        case "error":
            explanation = " ".join(clean_value(text).split())[:_LONGEST_EXPLANATION]
            raise ProtocolError(element.get("code", "error"), explanation)


def _identifier(record: Element) -> str:
    """The identifier in the record's header, or the record's whole text if it has none."""
    stated = record.findtext("{*}header/{*}identifier", "").strip()
    return stated or "".join(map(str, record.itertext()))
