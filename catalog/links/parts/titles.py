from catalog.records.borrowed_titles import BORROWED_TITLE, titled, with_borrowed_titles  # noqa
