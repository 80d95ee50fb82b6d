"""Chooses the engine by the site's settings."""

from django.conf import settings

from catalog.search.engines.base import Engine


def engine() -> Engine:
    # Imported here, so that a process loads only the engine that it uses.
    if settings.SOLR_URL:
        from catalog.search.engines.solr.engine import Solr

        return Solr(settings.SOLR_URL)
    from catalog.search.engines.tantivy.engine import Embedded

    return Embedded(settings.DATA_DIR / "index")
