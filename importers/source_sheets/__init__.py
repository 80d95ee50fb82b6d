"""Sheets of a project's source rows and corrections. They hold private fields, for staff alone.

Start at `formats.py`.
"""
