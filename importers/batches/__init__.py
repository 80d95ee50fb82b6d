"""Every change to the public catalogue is a batch: staged, previewed, published whole, undone.

The commands, the workbench and the admin all call these functions. To follow a row from a file to
a public record, read in this order:

1. `requests.import_files` keeps the files, and `lifecycle.stage` runs the steps of staging.
2. `kinds/upload.py` is the batch's kind. It hands the files to `staging/upload.py`, where a
   reader's Row becomes a PendingRow, which the mapping and the checks give a Verdict.
3. `staging/entries.py` compares that with the state of the row's key, and writes an Entry.
4. `publishing.publish` points the key and its record at that entry, with `sql.py`.
"""

from importers.batches.lifecycle import discard as discard
from importers.batches.lifecycle import fail_interrupted as fail_interrupted
from importers.batches.lifecycle import restage as restage
from importers.batches.publishing import publish as publish
from importers.batches.publishing import undo as undo
from importers.batches.requests import change_default as change_default
from importers.batches.requests import change_mapping as change_mapping
from importers.batches.requests import import_files as import_files
from importers.batches.requests import reinstate as reinstate
from importers.batches.requests import stage_upload as stage_upload
from importers.batches.requests import withdraw as withdraw
