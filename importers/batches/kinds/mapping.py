"""Batches that bring only a mapping. At most, they stage the kept rows, mapped again."""

from django.utils.translation import pgettext_lazy

from importers.batches.kinds.base import BatchKind


class MappingChange(BatchKind):
    name = "mapping"
    label = pgettext_lazy("kind of batch", "mapping change")
    takes_mapping_edits = True
    remaps = True


class DefaultChange(BatchKind):
    name = "default"
    label = pgettext_lazy("kind of batch", "default change")
    remaps = True


class Renaming(BatchKind):
    """A mapping that differs only in the project's name or institution. It has no entries."""

    name = "rename"
    label = pgettext_lazy("kind of batch", "change of name")
