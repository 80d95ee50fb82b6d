"""CSV and workbooks. Each format gives a grid; start at `columns.py`, which names its cells."""
