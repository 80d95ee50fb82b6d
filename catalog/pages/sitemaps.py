"""What crawlers and browsers look for: robots.txt, sitemaps and OpenSearch."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from catalog.formats.json_record import utc_stamp
from catalog.formats.xml_text import DECLARATION, attribute, tag
from catalog.models import Project, Record, RecordQuerySet, SiteSettings
from catalog.models.people import Person, PersonQuerySet, person_path
from catalog.records.items import base_url

# A sitemap covers a range of numbers, so the last is as quick to make as the first.
NUMBERS_PER_SITEMAP = 25_000

_SITEMAPS = "http://www.sitemaps.org/schemas/sitemap/0.9"
_CLOSED_TO_CRAWLERS = (
    *("/search", "/item/*/?", "/people/?", "/projects/*/tree"),
    *("/api/", "/language/", "/staff/", "/admin/"),
)


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    rules = "".join(f"Disallow: {path}\n" for path in _CLOSED_TO_CRAWLERS)
    sitemap = base_url(request) + reverse("catalog:sitemap")
    text = f"User-agent: *\n{rules}\nSitemap: {sitemap}\n"
    return HttpResponse(text, "text/plain; charset=utf-8")


@require_safe
def sitemap_index(request: HttpRequest) -> HttpResponse:
    last = Record.objects.aggregate(last=Max("id"))["last"] or 0
    parts = [n for n in range(1, last // NUMBERS_PER_SITEMAP + 2) if _records_in(n).exists()]
    names = [reverse("catalog:sitemap_of_pages")]
    names += [reverse("catalog:sitemap_of_records", args=[part]) for part in parts]
    last = Person.objects.aggregate(last=Max("id"))["last"] or 0
    parts = [n for n in range(1, last // NUMBERS_PER_SITEMAP + 2) if _people_in(n).exists()]
    names += [reverse("catalog:sitemap_of_people", args=[part]) for part in parts]
    return _sitemap(request, "sitemapindex", "sitemap", ((name, None) for name in names))


@require_safe
def sitemap_of_pages(request: HttpRequest) -> HttpResponse:
    projects = [
        project.get_absolute_url()
        for project in Project.objects.order_by("slug")
        if Record.objects.public().filter(project=project).exists()
    ]
    about = [reverse("catalog:about")] if SiteSettings.current().about else []
    paths = [
        *(reverse(f"catalog:{name}") for name in ("home", "themes", "people")),
        *about,
        *projects,
    ]
    return _sitemap(request, "urlset", "url", ((path, None) for path in paths))


@require_safe
def sitemap_of_records(request: HttpRequest, part: int) -> HttpResponse:
    if not (records := list(_records_in(part).order_by("id").values_list("id", "datestamp"))):
        raise Http404
    paths = ((f"/item/{number}/", stamp) for number, stamp in records)
    return _sitemap(request, "urlset", "url", paths)


@require_safe
def sitemap_of_people(request: HttpRequest, part: int) -> HttpResponse:
    if not (people := list(_people_in(part).order_by("id").values_list("id", flat=True))):
        raise Http404
    return _sitemap(request, "urlset", "url", ((person_path(each), None) for each in people))


@require_safe
def opensearch(request: HttpRequest) -> HttpResponse:
    name = SiteSettings.current().name
    template = base_url(request) + reverse("catalog:search") + "?q={searchTerms}"
    text = (
        f'{DECLARATION}<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">'
        f"{tag('ShortName', name[:16])}{tag('Description', name)}{tag('InputEncoding', 'UTF-8')}"
        f'<Url type="text/html" method="get" template={attribute(template)}/>'
        "</OpenSearchDescription>\n"
    )
    return HttpResponse(text, "application/opensearchdescription+xml; charset=utf-8")


def _records_in(part: int) -> RecordQuerySet:
    first = (part - 1) * NUMBERS_PER_SITEMAP
    return Record.objects.public().filter(id__gte=first, id__lt=first + NUMBERS_PER_SITEMAP)


def _people_in(part: int) -> PersonQuerySet:
    first = (part - 1) * NUMBERS_PER_SITEMAP
    return Person.objects.public().filter(id__gte=first, id__lt=first + NUMBERS_PER_SITEMAP)


def _sitemap(
    request: HttpRequest, root: str, entry: str, paths: Iterable[tuple[str, datetime | None]]
) -> HttpResponse:
    base = base_url(request)
    entries = "".join(
        f"<{entry}>{tag('loc', base + path)}"
        f"{tag('lastmod', utc_stamp(at)) if at else ''}</{entry}>\n"
        for path, at in paths
    )
    text = f'{DECLARATION}<{root} xmlns="{_SITEMAPS}">\n{entries}</{root}>\n'
    return HttpResponse(text, "application/xml; charset=utf-8")
