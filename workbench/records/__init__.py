"""The list of a project's records, and edits across many of them. Start at `views.py`.

The list stays quick in a project of any size: `tabs.py` says which records belong on a tab, and
`finding.py` narrows down where they may be and checks those until a page is full.
"""
