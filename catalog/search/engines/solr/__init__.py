"""The engine for several machines, on SolrCloud. Start at `engine.py`."""
