import re

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

from catalog.api import urls
from catalog.search import state


@pytest.fixture
def description(client, numbers):
    return client.get("/api/openapi.json").json()


def closed(schema):
    """So that a member which the description lacks is a fault too."""
    if not isinstance(schema, dict):
        return schema
    more = {"additionalProperties": False} if "properties" in schema else {}
    return {name: closed(part) for name, part in schema.items()} | more


def test_the_description_is_valid_and_has_every_route_and_parameter(description):
    validate(description)
    routes = {"/api/" + re.sub(r"<\w+:(\w+)>", r"{\1}", str(p.pattern)) for p in urls.urlpatterns}
    assert set(description["paths"]) == routes - {"/api/openapi.json"}
    described = {each["name"] for each in description["paths"]["/api/records"]["get"]["parameters"]}
    assert described == set(state.PARAMETERS) - {"view", "group"}


def test_replies_are_as_described(client, description, numbers):
    asked = {
        "/api/records": [
            "",
            "?q=青花&theme=器物",
            "?q=瓷青",
            "?q=無此物",
            "?page=50000",
            "?match=broad&q=清代的碗",
        ],
        "/api/records/{number}": [numbers["V1"], numbers["jade"], numbers["gone"], 0],
        "/api/suggest": ["?q=青", ""],
    }
    for route, endings in asked.items():
        for ending in endings:
            reply = client.get(route.removesuffix("{number}") + str(ending))
            described = description["paths"][route]["get"]["responses"][str(reply.status_code)]
            schema = described["content"]["application/json"]["schema"]
            components = closed(description["components"])
            Draft202012Validator({**schema, "components": components}).validate(reply.json())
            assert reply["Access-Control-Allow-Origin"] == "*"


def test_a_record(client, numbers):
    record = client.get(f"/api/records/{numbers['jade']}").json()
    assert re.fullmatch(r"[\d-]{10}T[\d:]{8}Z", record.pop("updated"))
    assert record.pop("lines")[0] == {"element": "title", "label": "", "value": "白玉璧"}
    assert record == {
        "number": numbers["jade"],
        "url": f"http://testserver/item/{numbers['jade']}/",
        "project": "museum",
        "key": "jade",
        "link": None,
        "images": [],
        "years": None,
        "point": None,
        "media": [],
        "periods": [],
        "licence": None,
        "manifest": None,
        "places": [],
        "themes": ["器物:玉器"],
        "people": [],
        "parent": None,
        "within": [],
        "parts": 0,
        "same_as": [],
    }


def test_it_can_only_be_read(client, numbers):
    assert client.post("/api/records").status_code == 405
    assert client.options("/api/records")["Access-Control-Allow-Methods"] == "GET, HEAD, OPTIONS"
