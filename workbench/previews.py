"""Shows content that is not published through the public record page."""

from collections.abc import Iterator
from typing import Any

from django.core.signing import Signer
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import Content
from catalog.pages.record import record_context
from catalog.records.items import Item
from catalog.records.properties import STORED
from importers.mapping import Mapping
from importers.projects.state import as_mapped
from workbench.project_request import ProjectRequest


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
    context["off_the_page"] = list(_off_the_page(item))
    return context | {"media_url": lambda name: staff.url("media", media_signer(staff).sign(name))}


def _off_the_page(item: Item) -> Iterator[tuple[object, str]]:
    """What is public in search, the API and exports, though the page may not show it."""
    yield _("Key"), item.key
    for each in STORED:
        if not each.takes_list and (value := each.of(item.content)):
            yield each.heading, "、".join(each.statements(value))
