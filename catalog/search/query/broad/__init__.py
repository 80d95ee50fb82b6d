"""The broad search: what a query means, beside what it says. See docs/search.md.

Start at `interpreter.py`. It turns each term into a tree of `meanings`, with `chinese` and `latin`
doing the reading, and `evidence` asking the index what the catalogue really has.
"""
