"""Shows unpublished content to staff in the layout of the public record page."""

from collections.abc import Iterator
from typing import Any

from django.core.signing import Signer
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import Content
from catalog.dublin_core import ELEMENTS
from catalog.pages.record import record_context
from catalog.records.items import Item
from catalog.records.properties import STORED
from importers.mapping import Mapping
from importers.projects.state import as_mapped
from workbench.access import ProjectRequest


def image_signer(staff: ProjectRequest) -> Signer:
    """Signs pictures' names. All projects share one store, so a bare name must not open one."""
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
    """The values that search, the API and exports make public, though the page may omit them."""
    yield _("Key"), item.key
    for each in STORED:
        if not each.takes_list and (value := each.of(item.content)):
            yield each.heading, "、".join(each.statements(value))


def part_heading(name: str) -> str:
    """The heading of a part of a record: a Dublin Core element, or a stored property."""
    headings = {each.part: each.heading for each in STORED}
    return str(headings.get(name) or ELEMENTS[name].heading)
