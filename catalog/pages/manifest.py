"""A record as a IIIF Presentation 3 manifest, for viewers on any site."""

import html
from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.content import is_web_url
from catalog.derived.licences.reading import licence_of
from catalog.dublin_core import page_order
from catalog.files.iiif import PREFLIGHT, service_path
from catalog.files.iiif.parameters import largest_answer
from catalog.files.images import public_size
from catalog.formats.exports import RECORD_FORMATS
from catalog.records.items import Item, base_url, public_item, was_withdrawn
from catalog.search import SearchState

_CONTEXT = "http://iiif.io/api/presentation/3/context.json"

Json = dict[str, Any]


@csrf_exempt
@require_http_methods(["GET", "HEAD", "OPTIONS"])
def manifest(request: HttpRequest, number: int) -> HttpResponse:
    if request.method == "OPTIONS":
        response = HttpResponse(status=204, headers=PREFLIGHT)
    else:
        response = _answer(request, number)
    # On a refusal too, or another site's viewer could not tell why.
    response["Access-Control-Allow-Origin"] = "*"
    return response


def _answer(request: HttpRequest, number: int) -> HttpResponse:
    if not (item := public_item(number)):
        if was_withdrawn(number):
            return JsonResponse({"error": f"Record {number} has been withdrawn."}, status=410)
        return JsonResponse({"error": f"There is no record {number}."}, status=404)
    if not (canvases := _canvases(item, base := base_url(request))):
        return JsonResponse({"error": f"Record {number} has no delivered pictures."}, status=404)
    return JsonResponse(
        _manifest(item, canvases, base),
        content_type=f'application/ld+json;profile="{_CONTEXT}"',
        json_dumps_params={"ensure_ascii": False},
    )


def _manifest(item: Item, canvases: list[Json], base: str) -> Json:
    title, institution = item.content.title or item.key, item.project.institution
    institution_url = base + SearchState().with_filter("institution", institution).url
    licence = licence_of(item.content)
    return {
        "@context": _CONTEXT,
        "id": base + reverse("catalog:manifest", args=[item.number]),
        "type": "Manifest",
        "label": _label(title),
        "metadata": _metadata(item),
        **({"rights": licence.uri} if licence and licence.uri else {}),
        "requiredStatement": _statement("典藏機構", "Institution", [institution]),
        "provider": [
            {
                "id": institution_url,
                "type": "Agent",
                "label": _label(institution),
                "homepage": [_page(base + item.project.get_absolute_url(), item.project.name)],
            }
        ],
        "homepage": [_page(base + item.path, title)],
        "seeAlso": _other_formats(item.number, base),
        "thumbnail": canvases[0]["thumbnail"],
        **({"viewingDirection": "right-to-left"} if item.project.is_right_to_left else {}),
        "items": canvases,
    }


def _canvases(item: Item, base: str) -> list[Json]:
    canvases = []
    for position, name in enumerate(item.content.images, 1):
        if not is_web_url(name):
            # One lost file must not hide the rest. `verify` reports it.
            with suppress(OSError):
                canvases.append(_canvas(item, name, position, base))
    return canvases


def _canvas(item: Item, name: str, position: int, base: str) -> Json:
    width, height = public_size(name, item.project.image_size)
    largest = largest_answer((width, height))
    service = base + service_path(item.number, name)
    # By name, so that others' annotations stay on their picture when the order changes.
    canvas = f"{base}{item.path}canvas/{name}"
    jpeg = {"type": "Image", "format": "image/jpeg"}
    painting = {
        "id": f"{canvas}/painting",
        "type": "Annotation",
        "motivation": "painting",
        "target": canvas,
        "body": {
            "id": f"{service}/full/max/0/default.jpg",
            **jpeg,
            "width": largest[0],
            "height": largest[1],
            "service": [{"id": service, "type": "ImageService3", "profile": "level2"}],
        },
    }
    return {
        "id": canvas,
        "type": "Canvas",
        "label": _label(str(position)),
        "width": width,
        "height": height,
        "thumbnail": [{"id": f"{base}{item.image_path(name)}?size=thumbnail", **jpeg}],
        "items": [{"id": f"{canvas}/page", "type": "AnnotationPage", "items": [painting]}],
    }


def _metadata(item: Item) -> list[Json]:
    return [
        _statement(element.chinese, element.english, [line.text for line in lines])
        for element in page_order(item.project.element_order)
        if (lines := dict.fromkeys(item.content.lines_of(element.name)))
    ]


def _statement(chinese: str, english: str, texts: list[str]) -> Json:
    return {
        "label": {"zh-Hant": [chinese], "en": [english]},
        "value": {"none": [_as_text(text) for text in texts]},
    }


def _as_text(text: str) -> str:
    """Escapes text that HTML would change, since IIIF viewers take values for HTML."""
    if "<" in text or html.unescape(text) != text:
        return f"<span>{html.escape(text, quote=False)}</span>"
    return text


def _label(text: str) -> Json:
    """A label in no stated language, since a record does not say which it uses. Never HTML."""
    return {"none": [text]}


def _page(url: str, name: str) -> Json:
    return {"id": url, "type": "Text", "label": _label(name), "format": "text/html"}


def _other_formats(number: int, base: str) -> list[Json]:
    files = [
        (reverse("catalog:record_file", args=[number, suffix]), each.label, each.media_type)
        for suffix, each in RECORD_FORMATS.items()
    ]
    files.append((reverse("api:record", args=[number]), "JSON", "application/json"))
    return [
        {"id": base + path, "type": "Dataset", "label": _label(label), "format": media_type}
        for path, label, media_type in files
    ]
