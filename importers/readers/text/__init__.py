"""From bytes to text, in whatever encoding. Start at `decoding.py`."""
