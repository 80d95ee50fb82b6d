"""Looking after a site: one module each for `verify`, `prune` and `check_links`."""
