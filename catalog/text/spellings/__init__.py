"""Other ways to write the same word, each worked out by rule, for the broad search.

Each module stands alone: `english`, `mandarin`, `numbers` and `taiwanese`.
"""
