"""The command that runs the workbench's jobs."""
