"""Drafts a mapping for files that have none. No database is involved. See docs/drafts.md.

1. `profile.py` reads the files, and `levels.py` finds which level of nested ones is the record.
2. `signals/` scores each field for each role, and `guesses.py` assigns the roles.
3. `titles.py` and `keys.py` try their candidates, and `choices.py` takes the best, or an answer.
4. `draft.py` writes the mapping. `reasons.py` explains it, and `questions.py` asks the rest.
"""
