"""The people whom records name."""
