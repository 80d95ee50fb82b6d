"""Batches that bring only a mapping. All that they stage is the kept rows, mapped again."""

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
