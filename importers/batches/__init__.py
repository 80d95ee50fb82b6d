"""Every change to the public catalogue is a batch: staged, previewed, published whole, undone.

The commands, the workbench and the admin all call these functions.
"""

from importers.batches.lifecycle import (
    change_default,
    change_mapping,
    discard,
    import_files,
    publish,
    reinstate,
    restage,
    settle,
    stage_upload,
    undo,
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
