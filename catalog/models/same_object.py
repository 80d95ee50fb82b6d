"""Records of different projects that are of one object."""
