"""Reads whom a record names, and tells which person of an authority a name stands for."""
