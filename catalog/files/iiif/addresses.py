"""Where a delivered picture's image service is."""

from catalog.support.request_limits import IIIF_PATH


def service_path(number: int, name: str) -> str:
    """With no slash at the end. A kept picture's name needs no quoting."""
    return f"{IIIF_PATH}{number}/{name}"
