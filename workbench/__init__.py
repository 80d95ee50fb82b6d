"""The pages under /staff/. See docs/librarians-guide.md.

Start at `urls.py`, then `project_request.py`, which every view of a project is given.
"""
