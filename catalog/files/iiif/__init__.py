"""The IIIF image service. Start at `image_service.py`, which has its routes."""

from catalog.support.request_limits import IIIF_PATH

# The headers that let a viewer on another site ask.
PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, HEAD, OPTIONS",
    "Access-Control-Allow-Headers": "*",
}


def service_path(number: int, name: str) -> str:
    """The path of a delivered picture's image service, with no slash at the end."""
    return f"{IIIF_PATH}{number}/{name}"
