"""The limits of a request that the server and the pages both know. See docs/limits.md."""

# Room for the longest search that is allowed, in the widest characters.
MAX_ADDRESS_BYTES = 64 * 1024

STAFF_PATHS = ("/staff/", "/admin/")
IIIF_PATH = "/iiif/"

# The key in the WSGI environment with which the server asks for a request to be turned away.
CROWDED = "unioncat.crowded"
