"""Fills a batch with entries. Nothing here is public. Start at `upload.py`, then `entries.py`.

`file_checks` and `mapping_checks` look at whole files and mappings. `duplicates` and `held_rows`
revise the entries once all are written.
"""
