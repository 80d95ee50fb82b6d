"""One module for each tool that unioncat is measured beside."""
