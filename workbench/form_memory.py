"""Where staff's forms are remembered for a short while.

It is files, since on SQLite a long publish keeps every other writer waiting.
"""

from django.conf import settings
from django.core.cache.backends.filebased import FileBasedCache


def form_memory(name: str) -> FileBasedCache:
    return FileBasedCache(str(settings.DATA_DIR / "cache" / name), {})
