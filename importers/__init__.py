"""The way in: from an archive's own files to a published batch.

The way through is `readers/`, `mapping/`, `checks/`, `batches/`.
"""
