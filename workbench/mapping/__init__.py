"""The mapping form, and the mapping's history. Start at `views.py`.

The form works on a *document*: a mapping file's tables as plain dicts, which need not be valid yet.
`editor.py` gives the first document, `forms.py` and `rows.py` draw it, `edits.py` builds
the next one from what was posted, and `problems.py` shows each error at its input.
"""
