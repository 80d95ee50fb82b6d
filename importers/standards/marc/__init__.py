"""MARC 21 and CMARC, whose tags UNIMARC and CNMARC share, in ISO 2709, in XML and as text.

Start at `syntaxes.py`. All give a `record.py` record, and `crosswalks.py` is the draft's source.
"""
