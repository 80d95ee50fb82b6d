"""The pages that take an upload (`uploads.py`), and preview and publish a batch (`views.py`)."""
