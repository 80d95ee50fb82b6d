"""Every change to the public catalogue is a batch: staged, previewed, published whole, undone.

The commands, the workbench and the admin all call these functions. To follow a row from a file to
a public record, read in this order:

1. `requests.import_files` keeps the files, and `lifecycle.stage` runs the steps of staging.
2. `kinds/upload.py` is the batch's kind. It hands the files to `staging/upload.py`, where a
   reader's Row becomes a PendingRow, which the mapping and the checks give a Verdict.
3. `staging/entries.py` compares that with the state of the row's key, and writes an Entry.
4. `publishing.publish` points the key and its record at that entry, in a few SQL statements.
"""

from importers.batches.lifecycle import discard, fail_interrupted, restage
from importers.batches.publishing import publish, undo
from importers.batches.requests import (
    change_default,
    change_mapping,
    import_files,
    reinstate,
    stage_upload,
    withdraw,
)
