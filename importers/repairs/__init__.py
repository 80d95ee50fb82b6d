"""Finds the records that an earlier release's draft or reader got wrong, and mends them.

`migrate` runs `upgrading.py` once, and then `examining.py`.
 The batch is `batches/kinds/repair.py`. See docs/upgrades.md.
"""
