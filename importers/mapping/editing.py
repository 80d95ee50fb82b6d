"""Edits a mapping's text, keeping its comments and layout."""

from typing import Any

import tomlkit
from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.mapping.loading import parse_mapping
from importers.mapping.schema import Mapping, Rule


def default_rule(mapping: Mapping, element: str, label: str | None) -> Rule:
    """The one default rule with that element and, if one is given, that label."""
    defaults = [rule for rule in mapping.rules if rule.default is not None]
    found = [rule for rule in defaults if rule.element == element and label in (None, rule.label)]
    if len(found) == 1:
        return found[0]
    message = (
        _("Several default rules match “%(wanted)s”: %(rules)s. Tell them apart by their label.")
        if found
        else _("No default rule matches “%(wanted)s”. The defaults are: %(rules)s.")
    )
    rules = "; ".join(f"{rule.element} {rule.label}".strip() for rule in found or defaults)
    raise Refused(message % {"wanted": f"{element} {label or ''}".strip(), "rules": rules or "—"})


def with_default(text: str, rule_id: str, value: str) -> str:
    position = [rule.id for rule in parse_mapping(text).rules].index(rule_id)
    document = tomlkit.parse(text)
    document["rule"][position]["default"] = value
    return tomlkit.dumps(document)


def with_slug(text: str, slug: str) -> str:
    """So that one project can start from another's mapping."""
    document = tomlkit.parse(text)
    if document["project"]["slug"] != slug:
        document["project"]["slug"] = slug
    return tomlkit.dumps(document)


def as_toml(document: dict[str, Any]) -> str:
    """Leaves out empty tables and lists of tables."""
    return tomlkit.dumps({name: table for name, table in document.items() if table})
