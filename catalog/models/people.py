"""People, and the records that name them."""
