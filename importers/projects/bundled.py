"""The mappings and sample records that come with unioncat."""

from pathlib import Path

from importers.mapping import Mapping, parse_mapping, read_mapping_file

_SAMPLES = Path(__file__).parents[1] / "samples"


def bundled_slugs() -> list[str]:
    return sorted(path.parent.name for path in _SAMPLES.glob("*/mapping.toml"))


def bundled_mapping(slug: str) -> Path:
    return _SAMPLES / slug / "mapping.toml"


def sample_records(slug: str) -> Path:
    return _SAMPLES / slug / "records"


def bundled_mappings() -> list[Mapping]:
    return [parse_mapping(read_mapping_file(bundled_mapping(slug))) for slug in bundled_slugs()]
