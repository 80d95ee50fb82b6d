"""The pages that preview, publish, undo and discard a batch. Start at `views.py`."""
