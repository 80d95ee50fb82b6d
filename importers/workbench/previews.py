"""Shows content that is not published through the public record page."""

from typing import Any

from django.core.signing import Signer
from django.utils import timezone

from catalog.content import Content
from catalog.items import Item
from catalog.pages.record import record_context
from importers.mapping import Mapping
from importers.projects import as_mapped
from importers.workbench.desk import Desk


def image_signer(desk: Desk) -> Signer:
    """All projects' images lie in one store, so a name is only good where a preview gave it."""
    return Signer(salt=f"images-of-project-{desk.project.pk}", sep="~")


def preview_item(desk: Desk, mapping: Mapping, number: int, key: str, content: Content) -> Item:
    return Item(number, as_mapped(desk.project, mapping), key, timezone.now(), content)


def preview_context(desk: Desk, item: Item) -> dict[str, Any]:
    signer = image_signer(desk)
    return record_context(desk.request, item, lambda name: desk.url("image", signer.sign(name)))
