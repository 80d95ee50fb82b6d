"""Delivered files: pictures (start at `images.py`), their IIIF service, and other media."""
