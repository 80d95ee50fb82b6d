"""Shows unpublished content to staff in the layout of the public record page."""

from collections.abc import Iterator
from typing import Any

from django.core.signing import BadSignature, Signer
from django.http import Http404, HttpResponseBase
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.content import REGION, SEARCHED, Content
from catalog.dublin_core import ELEMENTS
from catalog.pages.files import image_response, media_response
from catalog.pages.record import record_context
from catalog.records.borrowed_titles import needs_a_title, titled
from catalog.records.items import Item
from catalog.records.properties import REGION_HEADING, SEARCHED_HEADING, STORED
from catalog.themes.site import site_tree
from importers.mapping import Mapping
from importers.projects.state import as_mapped
from workbench.access import ProjectRequest, project_page


def image_url(staff: ProjectRequest, name: str) -> str:
    return staff.url("image", _signer(staff, "images").sign(name))


@project_page()
def image(staff: ProjectRequest, token: str) -> HttpResponseBase:
    return image_response(staff.request, _unsigned(staff, "images", token))


@project_page()
def media(staff: ProjectRequest, token: str) -> HttpResponseBase:
    return media_response(staff.request, staff.project, _unsigned(staff, "media", token))


def _signer(staff: ProjectRequest, store: str) -> Signer:
    """Signs files' names. All projects share one store, so a bare name must not open a file."""
    return Signer(salt=f"{store}-of-project-{staff.project.pk}", sep="~")


def _unsigned(staff: ProjectRequest, store: str, token: str) -> str:
    try:
        return _signer(staff, store).unsign(token)
    except BadSignature:
        raise Http404 from None


def preview_context(
    staff: ProjectRequest, mapping: Mapping, number: int, key: str, content: Content
) -> dict[str, Any]:
    """The context of the public record page, for content that the mapping would publish."""
    content = site_tree().filed(content)
    if needs_a_title(content):
        content = titled(content, _("(It takes its parent's title)"))
    item = Item(number, as_mapped(staff.project, mapping), key, timezone.now(), content)
    return record_context(staff.request, item, lambda name: image_url(staff, name)) | {
        "off_the_page": list(_off_the_page(item)),
        "media_url": lambda name: staff.url("media", _signer(staff, "media").sign(name)),
    }


def sample_page(staff: ProjectRequest, **context: Any) -> str:
    """The record page that is shown beside a form, and drawn again at each edit."""
    return render_to_string("staff/edited_page.html", context, staff.request)


def _off_the_page(item: Item) -> Iterator[tuple[object, str]]:
    """The values that search, the API and exports make public, though the page may omit them."""
    yield _("Key"), item.key
    for each in STORED:
        if each.is_shown and not each.takes_list and (value := each.of(item.content)):
            yield each.heading, "、".join(each.statements(value))


def part_heading(name: str) -> str:
    """The heading of a part of a record: a Dublin Core element, or a stored property."""
    headings = {each.part: each.heading for each in STORED}
    headings |= {REGION: REGION_HEADING, SEARCHED: SEARCHED_HEADING}
    return str(headings.get(name) or ELEMENTS[name].heading)
