"""The formats that records leave in. Start at `exports.py`."""

from catalog.formats.exports import EXPORTS as EXPORTS  # MOVED
from catalog.formats.exports import RECORD_FORMATS as RECORD_FORMATS  # MOVED
from catalog.formats.exports import XLSX as XLSX  # MOVED
from catalog.formats.exports import Export as Export  # MOVED
