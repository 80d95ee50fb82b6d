from django.utils.translation import pgettext_lazy

from importers.batches.kinds.base import BatchKind


class Renaming(BatchKind):
    """A mapping that differs only in the project's name or institution. It has no entries."""

    name = "rename"
    label = pgettext_lazy("kind of batch", "change of name")
