"""The JSON API. Start at `views.py`; `openapi.py` describes it. See docs/search.md."""
