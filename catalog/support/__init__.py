"""Tools that know nothing of records: locks, atomic files, progress, bulk SQL, the command base."""
