"""`dying.py MODULE:NAME N COMMAND...` runs a command, and is killed at the Nth call of NAME."""

import itertools
import os
import pkgutil
import signal
import sys
from pathlib import Path

import django

sys.path.insert(0, str(Path(__file__).parents[2]))
os.environ["DJANGO_SETTINGS_MODULE"] = "unioncat.settings"
django.setup()

_script, place, fatal, *command = sys.argv
owner_name, _, name = place.replace(":", ".").rpartition(".")
owner, calls = pkgutil.resolve_name(owner_name), itertools.count(1)
original = getattr(owner, name)


def dying(*arguments, **options):
    if next(calls) == int(fatal):
        os.kill(os.getpid(), signal.SIGKILL)
    return original(*arguments, **options)


setattr(owner, name, dying)
django.core.management.execute_from_command_line(["unioncat", *command])
