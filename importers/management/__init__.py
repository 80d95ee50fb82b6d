"""The commands on batches and mappings. Start at `base.py`. See docs/commands.md."""
