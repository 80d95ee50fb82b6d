"""Folding, tokens and highlighting: plain functions on plain text.

Start at `folding.py`, then `tokens.py`.
"""

from catalog.text.folding import fold, key_of
from catalog.text.highlighting import Piece, marked, snippet
from catalog.text.tokens import Phrase, tokens_of

__all__ = [
    "Phrase",
    "Piece",
    "fold",
    "key_of",
    "marked",
    "snippet",
    "tokens_of",
]
