"""The pages under /staff/. See docs/librarians-guide.md."""
