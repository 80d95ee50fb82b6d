"""Everything that staff see: the pages under /staff/, and the admin.

Start at `urls.py`, which leads to every view, and `access.py`, which checks the user's role and
gives each view of a project its `ProjectRequest`. The rest is arranged by subject:

    projects/    the list of projects, a project's first page, its settings, its jobs' progress
    mapping/     the mapping form, and the mapping's history
    batches/     an upload's fields, a batch's preview, and publishing, undoing or discarding it
    records/     the list of a project's records, and edits across many of them
    editing/     the form that corrects or adds one record
    exports.py   exports, the sheet of corrections, and the mapping report
    harvests.py  a project's OAI-PMH harvests
    members/     roles, invitations and password links
    admin/       Django's admin: site settings, defaults, accounts and search terms
    jobs/        long work, which runs outside the request

`forms.py` and `previews.py` serve several subjects. The templates are in templates/staff, and
docs/librarians-guide.md describes the pages as their users see them.
"""
