"""The mappings and sample records that come with unioncat."""

from pathlib import Path

from importers.mapping import Mapping, parse_mapping, read_mapping_file

_SAMPLES = Path(__file__).parents[1] / "samples"
# Invented records, the first with drawn pictures. Only the demo loads them, and no draft learns
# from them.
ILLUSTRATED = "illustrated-objects"
INVENTED = (ILLUSTRATED, "invented-books")


def bundled_slugs() -> list[str]:
    """The projects that follow a published mapping report."""
    return sorted({path.parent.name for path in _SAMPLES.glob("*/mapping.toml")} - {*INVENTED})


def bundled_mapping(slug: str) -> Path:
    return _SAMPLES / slug / "mapping.toml"


def sample_records(slug: str) -> Path:
    return _SAMPLES / slug / "records"


def sample_introduction(slug: str) -> str:
    path = _SAMPLES / slug / "introduction.txt"
    return path.read_text("utf-8").strip() if path.exists() else ""


def bundled_mappings() -> list[Mapping]:
    return [parse_mapping(read_mapping_file(bundled_mapping(slug))) for slug in bundled_slugs()]
