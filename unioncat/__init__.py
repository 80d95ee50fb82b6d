"""The installation: settings, the `unioncat` command, the server and backups.

Start at `settings.py` and `urls.py`.
"""
