"""What Zotero, search engines and link previews read from the head of a record page."""

import json
from html import escape
from typing import Any

from django.utils.safestring import SafeString

from catalog.citations.reference import Reference
from catalog.derived.licences.reading import licence_of
from catalog.pages.licence_badge import short_name
from catalog.records.items import Item
from catalog.records.properties import Images

_SUMMARY_LENGTH = 200
_INERT_IN_A_SCRIPT = {ord(mark): f"\\u{ord(mark):04x}" for mark in "<>&"}
_AS_CATALOGUED = ("identifier", "format", "source", "language", "relation", "coverage", "rights")


def head(item: Item, cited: Reference) -> SafeString:
    images = Images().as_json(item.content.images, cited.url)
    linked = json.dumps(_linked_data(item, cited, images), ensure_ascii=False)
    tags = [
        '<link rel="schema.DC" href="http://purl.org/dc/elements/1.1/">',
        *_meta("name", [("description", cited.abstract[:_SUMMARY_LENGTH])]),
        *_meta("name", _dublin_core(item, cited)),
        *_meta("name", _zotero(cited)),
        *_meta("property", _open_graph(cited, images)),
        f'<script type="application/ld+json">{linked.translate(_INERT_IN_A_SCRIPT)}</script>',
    ]
    return SafeString("\n".join(tags))


def _meta(attribute: str, pairs: list[tuple[str, str]]) -> list[str]:
    return [f'<meta {attribute}="{name}" content="{escape(text)}">' for name, text in pairs if text]


def _dublin_core(item: Item, cited: Reference) -> list[tuple[str, str]]:
    content = item.content
    values = {
        "title": [cited.title],
        "creator": cited.creators,
        "contributor": cited.contributors,
        "subject": cited.keywords,
        "description": [cited.abstract],
        "publisher": [cited.publisher],
        "date": [cited.issued or cited.date_text],
        "type": [cited.dcmi_type] if cited.dcmi_type else content.values_of("type"),
        **{element: content.values_of(element) for element in _AS_CATALOGUED},
    }
    return [(f"DC.{element}", text) for element, texts in values.items() for text in texts]


def _zotero(cited: Reference) -> list[tuple[str, str]]:
    """What Zotero would otherwise miss, or take from the wrong tag."""
    makers = cited.kind.zotero_makers
    return [
        ("z.itemType", cited.kind.zotero),
        *((makers, name) for name in cited.creators if makers),
        *(("bib.contributors", name) for name in cited.contributors),
        ("z.archive", cited.institution),
        ("z.archiveLocation", cited.identifier),
        *(("z.language", tag) for tag in cited.language_tags[:1]),
        # It prefers og:description, which is cut short, to DC.description.
        ("z.abstractNote", cited.abstract if cited.abstract[_SUMMARY_LENGTH:] else ""),
    ]


def _open_graph(cited: Reference, images: list[str]) -> list[tuple[str, str]]:
    return [
        ("og:type", "website"),
        ("og:title", cited.title),
        ("og:url", cited.url),
        ("og:site_name", cited.site),
        ("og:description", cited.abstract[:_SUMMARY_LENGTH]),
        ("og:locale", "zh_TW"),
        *(("og:image", image) for image in images[:1]),
    ]


def _linked_data(item: Item, cited: Reference, images: list[str]) -> dict[str, Any]:
    fields = {
        "@context": "https://schema.org",
        "@type": cited.kind.schema_org,
        "@id": cited.url,
        "url": cited.url,
        "name": cited.title,
        "alternateName": item.content.values_of("title")[1:],
        "identifier": next(iter(item.content.values_of("identifier")), ""),
        # A line does not say whether it names a person or a body.
        "creator": [{"name": name} for name in cited.creators],
        "contributor": [{"name": name} for name in cited.contributors],
        "keywords": cited.keywords,
        "description": cited.abstract,
        "dateCreated": cited.issued,
        "inLanguage": _in_language(cited),
        "publisher": cited.publisher and {"@type": "Organization", "name": cited.publisher},
        "copyrightNotice": " ".join(item.content.values_of("rights")),
        "license": _licence(item),
        "isPartOf": {"@type": "Collection", "name": cited.project},
        "sameAs": item.content.link,
        "image": images,
    }
    return {name: value for name, value in fields.items() if value}


def _licence(item: Item) -> object:
    """The licence's address, or its name if the record does not say which version it is."""
    licence = licence_of(item.content)
    if not licence or licence.is_combined:
        return None
    return licence.address or {"@type": "CreativeWork", "name": short_name(licence)}


def _in_language(cited: Reference) -> object:
    if tags := cited.language_tags:
        return tags if tags[1:] else tags[0]
    return cited.language and {"@type": "Language", "name": cited.language}
