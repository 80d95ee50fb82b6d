"""Finds the records that an earlier release's draft or reader got wrong, and mends them.

`migrate` runs `upgrading.py` once, and then `examining.py`. `kind.py` stages the repair.
See docs/upgrades.md.
"""
