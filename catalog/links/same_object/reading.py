"""Reads the links for the index and for JSON."""

from collections.abc import Sequence
from typing import Any

from catalog.records.items import Item

SCHEMA: dict[str, Any] = {}


def index_fields(numbers: Sequence[int]) -> dict[int, dict[str, Any]]:
    return {}


def json_keys(items: Sequence[Item], base: str) -> list[dict[str, Any]]:
    return [{} for _ in items]
