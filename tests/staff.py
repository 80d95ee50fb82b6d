import pytest
from django.contrib.auth.models import User
from django.test import Client

from catalog.models import Project
from importers.models import Membership, Role
from workbench.jobs import running


@pytest.fixture(autouse=True)
def queue(data_dir):
    """Jobs run as they are queued. Tests on a real server cover the worker processes."""
    huey, _tasks = running.task_queue(data_dir)
    huey.immediate = True
    return huey


@pytest.fixture
def log_in(db):
    def log_in(name, role=None, slug="museum", **flags):
        user = User.objects.create_user(name, password="a long walk", **flags)
        if role:
            Membership.objects.create(user=user, project=Project.objects.get(slug=slug), role=role)
        client = Client()
        client.cookies["django_language"] = "en"
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return log_in


@pytest.fixture
def librarian(archive, log_in):
    return log_in("mei", Role.LIBRARIAN)


@pytest.fixture
def admin(archive, log_in):
    return log_in("boss", is_staff=True, is_superuser=True)
