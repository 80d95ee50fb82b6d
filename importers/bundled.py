"""The mappings and sample records that come with unioncat."""

from pathlib import Path

_SAMPLES = Path(__file__).parent / "samples"


def bundled_slugs() -> list[str]:
    return sorted(path.parent.name for path in _SAMPLES.glob("*/mapping.toml"))


def bundled_mapping(slug: str) -> Path:
    return _SAMPLES / slug / "mapping.toml"


def sample_records(slug: str) -> Path:
    return _SAMPLES / slug / "records"
