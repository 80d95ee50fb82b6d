"""The screens on which admins tend the site's people and themes."""
