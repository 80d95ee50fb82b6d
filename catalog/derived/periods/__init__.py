"""The dynasties and periods that records are filed under. Start at `reading.py`."""

from catalog.derived.periods.reading import periods_of as periods_of  # MOVED
