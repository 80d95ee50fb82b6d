"""The commands that run a whole site. See docs/commands.md."""
