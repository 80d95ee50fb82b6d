"""Tools that know nothing of records: locks, atomic files, caches, progress, bulk SQL."""
