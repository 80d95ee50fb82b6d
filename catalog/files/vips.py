# MOVED
from catalog.files.decoding import vips as vips  # MOVED
