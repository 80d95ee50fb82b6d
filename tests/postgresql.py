"""Empty databases in a real PostgreSQL, for sites that tests run as processes."""

import os
import subprocess
import uuid
from contextlib import contextmanager

import psycopg
import pytest

from tests.needs import ROOT, absent


@contextmanager
def _own_server():
    command = [ROOT / "scripts/with-postgresql", "sh", "-c", 'echo "$DATABASE_URL"; cat']
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as server:
        yield server.stdout.readline().strip() or absent("PostgreSQL could not be started")


def database_in(server):
    name = f"site_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server.rpartition('/')[0]}/{name}"


def like_the_suite():
    """The environment of a site on the same kind of database as the rest of this run."""
    server = os.environ.get("DATABASE_URL")
    return {"DATABASE_URL": database_in(server)} if server else {}


@pytest.fixture(scope="module")
def postgresql():
    with _own_server() as server:
        yield server
