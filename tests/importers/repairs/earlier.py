"""Puts a site into the state in which the migrations leave one of an earlier release."""

from catalog.models import Project
from importers.models import SourceFile, SourceRow
from importers.rows.nodes import encode, flat_row


def as_an_earlier_release_left_it():
    """The first release kept only a list of each row's values."""
    for row in SourceRow.objects.all():
        row.stored_cells = encode(flat_row(row.tree.cells))
        row.save()
    SourceFile.objects.update(inner_fields=None)
    Project.objects.update(needs_upgrade=True)
