"""Prepares stored media to be served."""
