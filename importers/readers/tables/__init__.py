"""Reads CSV and workbooks. Each format gives rows of cells, which `columns.py` then names."""
