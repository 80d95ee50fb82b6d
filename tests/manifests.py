"""Reads IIIF manifests."""

import json

from jsonschema import Draft7Validator


def schema_faults(manifest, shared):
    schema = json.loads((shared / "data/iiif/iiif_3_0.json").read_text())
    return [each.message[-200:] for each in Draft7Validator(schema).iter_errors(manifest)]


def services_of(manifest):
    paintings = [canvas["items"][0]["items"][0] for canvas in manifest["items"]]
    return [painting["body"]["service"][0]["id"] for painting in paintings]
