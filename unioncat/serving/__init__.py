"""The production server: Waitress workers and the job runner, under one supervisor.

Start at `server.py`.
"""
