class Refused(Exception):
    """A request that was not carried out. The message names the place and the cause."""
