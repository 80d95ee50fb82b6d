"""The workbench's routes, by task."""
