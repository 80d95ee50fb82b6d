from tests.staff import admin, librarian, log_in, queue  # noqa: F401
