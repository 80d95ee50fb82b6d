"""What holds the index. Start at `base.py`, the contract that each engine keeps."""
