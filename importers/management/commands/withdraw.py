from importers import batches
from importers.management.base import KeysCommand


class Command(KeysCommand):
    help = "Stages the withdrawal of published records."
    request = staticmethod(batches.withdraw)
