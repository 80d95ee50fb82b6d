"""Mappings: how a project's own fields become Dublin Core lines. See docs/mappings.md.

Start at `schema.py`, for the file, and then `mapper.py`. A rule's options are in `transforms.py`.
"""

from importers.mapping.loading import parse_mapping, read_mapping_file
from importers.mapping.mapper import Mapped, Mapper
from importers.mapping.schema import Mapping, Rule
