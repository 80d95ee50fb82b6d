"""The formats that records leave in. Start at `exports.py`."""

# DACatalog's first level of every theme. Mappings need it, and may import no model.
THEME_ROOT = "內容主題"
