"""Every change to the public catalogue is a batch: staged, previewed, published whole, undone.

The commands, the workbench and the admin all call these functions. Start at `requests.py`, which
hands a batch to `staging/entries.py` and its class in `kinds/`; then read `publishing.py`.
"""

from importers.batches.lifecycle import discard, restage, settle
from importers.batches.publishing import publish, undo
from importers.batches.requests import (
    change_default,
    change_mapping,
    import_files,
    reinstate,
    stage_upload,
    withdraw,
)

__all__ = [
    "change_default",
    "change_mapping",
    "discard",
    "import_files",
    "publish",
    "reinstate",
    "restage",
    "settle",
    "stage_upload",
    "undo",
    "withdraw",
]
