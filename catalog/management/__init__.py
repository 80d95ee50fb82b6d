"""The commands for the index. See docs/commands.md."""
