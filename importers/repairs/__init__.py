"""Finds the records that an earlier release's draft or reader got wrong, and mends them.

Start at `examining.py`. The batch is `batches/kinds/repair.py`. See docs/upgrades.md.
"""
