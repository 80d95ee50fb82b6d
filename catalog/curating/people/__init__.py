"""Loading authorities, and staff's edits of people."""
