"""The stated limits of a search."""

# In characters: the query and the advanced fields together, and each filter's value.
MAX_QUERY_LENGTH = 300
MAX_BRACKET_DEPTH = 10
MAX_FILTERS = 12
# How many results can be reached by paging.
MAX_DEPTH = 10_000
MAX_PER_PAGE = 100
# How many results one download holds.
MAX_DOWNLOAD = 10_000
# The characters in all the lines of one download's records.
MAX_DOWNLOAD_CHARACTERS = 30_000_000
# The length of a facet's "more" list.
MAX_FACET_VALUES = 1000
