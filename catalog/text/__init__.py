"""Folding, tokens, highlighting and readings: plain functions on plain text.

Start at `folding.py`, then `tokens.py`.
"""

from catalog.text.folding import fold as fold  # MOVED
from catalog.text.folding import key_of as key_of  # MOVED
from catalog.text.highlighting import Piece as Piece  # MOVED
from catalog.text.highlighting import marked as marked  # MOVED
from catalog.text.highlighting import snippet as snippet  # MOVED
from catalog.text.tokens import Phrase as Phrase  # MOVED
from catalog.text.tokens import tokens_of as tokens_of  # MOVED
