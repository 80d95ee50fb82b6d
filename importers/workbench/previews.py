"""Shows content that is not published through the public record page."""

from typing import Any

from django.core.signing import Signer
from django.utils import timezone

from catalog.content import Content
from catalog.pages.record import record_context
from catalog.records.items import Item
from importers.mapping import Mapping
from importers.projects.state import as_mapped
from importers.workbench.project_request import ProjectRequest


def image_signer(staff: ProjectRequest) -> Signer:
    """All projects' images lie in one store, so a name is only good where a preview gave it."""
    return Signer(salt=f"images-of-project-{staff.project.pk}", sep="~")


def image_url(staff: ProjectRequest, name: str) -> str:
    return staff.url("image", image_signer(staff).sign(name))


def media_signer(staff: ProjectRequest) -> Signer:
    return Signer(salt=f"media-of-project-{staff.project.pk}", sep="~")


def preview_item(
    staff: ProjectRequest, mapping: Mapping, number: int, key: str, content: Content
) -> Item:
    return Item(number, as_mapped(staff.project, mapping), key, timezone.now(), content)


def preview_context(staff: ProjectRequest, item: Item) -> dict[str, Any]:
    context = record_context(staff.request, item, lambda name: image_url(staff, name))
    return context | {"media_url": lambda name: staff.url("media", media_signer(staff).sign(name))}
