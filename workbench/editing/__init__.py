"""One row as a form to correct it in. Start at `subject.py`; `views/editing.py` has the screens."""
