"""The evidence for what each field is.

A signal is a test of one field, with a reason for librarians. It sees headings and values, and
never what another signal found. `weights.toml` says how much it counts for each role.
"""

# Importing these declares their signals.
from importers.drafting.signals import headings, keys, neighbours, titles, values
from importers.drafting.signals.base import KEY, MAIN_TITLE, UNKNOWN, WEIGHTS, findings_in
