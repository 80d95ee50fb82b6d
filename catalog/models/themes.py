"""The site's tree of themes."""
