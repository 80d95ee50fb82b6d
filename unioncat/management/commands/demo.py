import multiprocessing
import secrets

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connections
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project, ProjectPresentation
from importers import batches
from importers.mapping import read_mapping_file
from importers.models import Batch
from importers.projects import bundled
from unioncat.management.commands import serve


class Command(serve.Command):
    help = "Prepares the data folder, loads the sample projects once, makes a first admin, serves."
    needs_database = False

    def prepare(self) -> list[str]:
        # In another process: pictures start libvips's threads, and this one forks the web workers.
        connections.close_all()
        loader = multiprocessing.get_context("fork").Process(target=_load_samples)
        loader.start()
        loader.join()
        if loader.exitcode:
            raise Refused(_("The sample projects could not be loaded."))
        return _make_first_admin()


def _load_samples() -> None:
    call_command("migrate", verbosity=0)
    for slug in (*bundled.bundled_slugs(), *bundled.INVENTED):
        load_once(slug)


def load_once(slug: str) -> None:
    if not Project.objects.filter(slug=slug).exists():
        batches.change_mapping(read_mapping_file(bundled.bundled_mapping(slug)))
    project = Project.objects.get(slug=slug)
    if not Batch.objects.filter(project=project, staged_at__isnull=False).exists():
        if introduction := bundled.sample_introduction(slug):
            ProjectPresentation.objects.get_or_create(
                {"introduction": introduction}, project=project
            )
        batches.publish(batches.import_files(project, [bundled.sample_records(slug)]))


def _make_first_admin() -> list[str]:
    """Makes an admin if the site has none, and returns the lines that say how to log in."""
    if User.objects.filter(is_superuser=True).exists() or User.objects.filter(username="admin"):
        return []
    password = secrets.token_urlsafe(12)
    User.objects.create_superuser("admin", password=password)
    return [
        _("Log in at /staff/. The password is shown only this once."),
        _("  user: admin"),
        _("  password: %(password)s") % {"password": password},
    ]
