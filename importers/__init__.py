"""The staff side: from an archive's own files to a published batch.

The way through is `readers/`, `mapping/`, `checks/`, `batches/`. `workbench/` is its pages.
"""
