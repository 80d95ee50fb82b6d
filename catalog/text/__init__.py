"""Folding, tokens, highlighting and readings: plain functions on plain text.

Start at `folding.py`, then `tokens.py`.
"""
