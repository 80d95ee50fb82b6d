"""What the buttons of the mapping form do to a document that may not be valid yet."""

from contextlib import suppress

import msgspec

from importers.drafting.headings import element_for
from importers.mapping import Rule
from importers.mapping.templates import parse_template
from importers.readers import field_key
from importers.workbench.mapping_form import Table


def apply(document: Table, button: str) -> None:
    """`button` is `add`, `use:FIELD`, or `up`, `down` or `remove` with `:` and a rule's place."""
    action, _colon, target = button.replace("\r\n", "\n").partition(":")
    rules: list[Table] = document["rule"]
    places = {str(place): place for place in range(len(rules))}
    if action == "add":
        rules.append({"element": "description", "default": ""})
    elif action == "use" and target:
        element = element_for(target) or "description"
        rules.append({"element": element, "label": target, "field": target})
        document["unmapped"] = [each for each in document["unmapped"] if each["field"] != target]
    elif action in ("up", "down", "remove") and target in places:
        rule = rules.pop(place := places[target])
        if action != "remove":
            rules.insert(max(0, place - 1) if action == "up" else place + 1, rule)


def release_used_fields(document: Table) -> None:
    """Choosing a field in a rule takes it off the unmapped list, unless it is internal."""
    if not document["file"].get("passthrough"):
        used = _keys_in_rules(document)
        document["unmapped"] = [
            each
            for each in document["unmapped"]
            if each["reason"] == "internal" or field_key(each["field"]) not in used
        ]


def unused_fields(document: Table, fields: list[str]) -> list[str]:
    used = _keys_in_rules(document) | _keys_in(list(document.get("record", {}).values()))
    return [name for name in fields if field_key(name) not in used]


def _keys_in_rules(document: Table) -> set[str]:
    keys: set[str] = set()
    for rule in document.get("rule", []):
        with suppress(ValueError, msgspec.ValidationError):
            keys.update(map(field_key, msgspec.convert(rule, Rule).published_fields))
    return keys


def _keys_in(templates: list[str]) -> set[str]:
    keys: set[str] = set()
    for text in templates:
        with suppress(ValueError):
            keys.update(parse_template(text).keys)
    return keys
