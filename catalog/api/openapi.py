"""The OpenAPI description of the JSON API.

Written by hand: its parameters and schemas already come from the facets and properties, and a
generator such as Django Ninja would refuse a bad parameter that the API ignores.
"""

from typing import Any

from catalog.dublin_core import ELEMENTS
from catalog.links.reading import SCHEMA as LINKS_SCHEMA
from catalog.records.properties import PROPERTIES
from catalog.search import FACETS, FILTERS, limits
from catalog.search.people import PEOPLE_PER_PAGE, PEOPLE_SORTS
from catalog.search.state import ADVANCED_PREFIX, SORTS

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_INTEGER: Schema = {"type": "integer"}
_URL: Schema = {"type": "string", "format": "uri"}
_URL_OR_NULL: Schema = {**_URL, "type": ["string", "null"]}


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _object(properties: Schema, optional: tuple[str, ...] = ()) -> Schema:
    required = [name for name in properties if name not in optional]
    return {"type": "object", "properties": properties, "required": required}


def _query(name: str, schema: Schema, description: str) -> Schema:
    return {"name": name, "in": "query", "schema": schema, "description": description}


def _get(operation: str, parameters: list[Schema], found: str, **failures: str) -> Schema:
    def reply(description: str, schema: str) -> Schema:
        content = {"application/json": {"schema": _named(schema)}}
        return {"description": description, "content": content}

    responses = {"200": reply(found, found)}
    responses |= {status[1:]: reply(cause, "Error") for status, cause in failures.items()}
    return {"get": {"operationId": operation, "parameters": parameters, "responses": responses}}


_SCHEMAS = {
    "Line": _object({"element": {"enum": list(ELEMENTS)}, "label": _TEXT, "value": _TEXT}),
    "Record": _object(
        {
            "number": _INTEGER,
            "url": _URL,
            "project": _TEXT,
            "key": _TEXT,
            **{name: each.schema for name, each in PROPERTIES.items() if each.schema},
            **LINKS_SCHEMA,
            "updated": {"type": "string", "format": "date-time"},
            "lines": _list(_named("Line")),
            "passages": {
                **_list(_named("Passage")),
                "description": "Only in a search's results, if a document or transcript matched.",
            },
        },
        optional=("passages",),
    ),
    "Passage": _object(
        {
            "page": {"type": ["integer", "null"], "description": "Of a PDF, from 1."},
            "seconds": {"type": ["number", "null"], "description": "Where a caption starts."},
            "url": _URL,
            "text": _TEXT,
            "marks": {
                **_list(_list(_INTEGER)),
                "description": "Where each match starts and ends in `text`, in code points.",
            },
        }
    ),
    "FacetValue": _object(
        {
            "value": _TEXT,
            "label": _TEXT,
            "count": _INTEGER,
            "children": _list(_named("FacetValue")),
        },
        optional=("children",),
    ),
    "Reading": {
        **_object(
            {
                "terms": _list(_object({"typed": _TEXT, "as": _list(_TEXT), "kind": _TEXT})),
                "did_you_mean": {"type": ["string", "null"]},
                "dropped": _list(_TEXT) | {"description": "The words that were left out."},
            }
        ),
        "description": "How the query was read. Only with `match=broad`.",
    },
    "Results": _object(
        {
            "count": _INTEGER,
            "loose": {
                "type": "boolean",
                "description": "Only close matches, or a word was left out.",
            },
            "reading": _named("Reading"),
            "results": _list(_named("Record")),
            "facets": _object({name: _list(_named("FacetValue")) for name in FACETS}),
            "years": _list(_object({"from": _INTEGER, "to": _INTEGER, "count": _INTEGER})),
            "next": _URL_OR_NULL,
        },
        optional=("reading",),
    ),
    "Person": _object(
        {
            "id": _INTEGER,
            "url": _URL,
            "name": _TEXT,
            "names": _list(_TEXT),
            "years": {
                "type": ["array", "null"],
                "items": {"type": ["integer", "null"]},
                "description": "The years of birth and death.",
            },
            "same_as": _list(_URL),
            "by": _INTEGER,
            "about": _INTEGER,
        }
    ),
    "People": _object(
        {"count": _INTEGER, "results": _list(_named("Person")), "next": _URL_OR_NULL}
    ),
    "Suggestions": _object({"suggestions": _list(_TEXT)}),
    "Error": _object({"error": _TEXT}),
}

_SEARCH_PARAMETERS = [
    _query(
        "q",
        _TEXT,
        "The query. Terms must all match. It takes `OR`, `NOT` or `-`, brackets, quotes, a final "
        "`*`, and an element before a term, phrase or bracket: `creator:Blake`, `題名：觀音`.",
    ),
    _query(
        "match",
        {"enum": ["exact", "broad"], "default": "exact"},
        "`broad` also finds what the query means, and then matches in documents and transcripts. "
        "It adds `reading` to the reply.",
    ),
    _query("insist", {"enum": [1]}, "No word is left out, and no close match is given."),
    *(_query(ADVANCED_PREFIX + name, _TEXT, f"As q, within {name}.") for name in ELEMENTS),
    _query("in_text", _TEXT, "As q, within the text of PDFs and transcripts. It is always exact."),
    *(_query(name, _list(_TEXT), facet.description) for name, facet in FILTERS.items()),
    _query("year_from", _INTEGER, "1 BCE is -1."),
    _query("year_to", _INTEGER, "Records whose years overlap the range are found."),
    _query("sort", {"enum": list(SORTS)}, "The default is relevance."),
    _query("page", {**_INTEGER, "minimum": 1}, f"Within the first {limits.MAX_DEPTH} results."),
    _query("per_page", {**_INTEGER, "minimum": 1, "maximum": limits.MAX_PER_PAGE}, "Default 20."),
]
_PEOPLE_PARAMETERS = [
    _query("q", _TEXT, "Any part of any of a person's names."),
    _query("sort", {"enum": list(PEOPLE_SORTS)}, "The default is by the number of records."),
    _query("page", {**_INTEGER, "minimum": 1}, f"A page has {PEOPLE_PER_PAGE} people."),
]
_NUMBER = {"name": "number", "in": "path", "required": True, "schema": _INTEGER}
_DOWN = "Search is unavailable"


def openapi(base: str) -> Schema:
    return {
        "openapi": "3.1.0",
        "info": {"title": "unioncat", "version": "1"},
        "servers": [{"url": base}],
        "paths": {
            "/api/records": _get(
                "search", _SEARCH_PARAMETERS, "Results", _400="Over a limit", _503=_DOWN
            ),
            "/api/records/{number}": _get(
                "getRecord", [_NUMBER], "Record", _404="Never published", _410="Withdrawn"
            ),
            "/api/people": _get("people", _PEOPLE_PARAMETERS, "People", _400="Over a limit"),
            "/api/people/{number}": _get(
                "getPerson", [_NUMBER], "Person", _404="Named by no public record"
            ),
            "/api/suggest": _get(
                "suggest", [_query("q", _TEXT, "The start of a text.")], "Suggestions", _503=_DOWN
            ),
        },
        "components": {"schemas": _SCHEMAS},
    }
