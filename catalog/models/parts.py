"""Which records are parts of which."""
