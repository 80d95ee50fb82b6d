from importers import batches
from importers.management.base import KeysCommand


class Command(KeysCommand):
    help = "Stages the return of withdrawn records."
    request = staticmethod(batches.reinstate)
