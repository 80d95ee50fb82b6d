"""Django admin: defaults, roles and search terms. Nothing here changes a line except by a batch.

Start at `defaults.py`.
"""

from django.apps import apps
from django.utils.translation import gettext_lazy

from workbench.admin import defaults, people, site_settings, vocabulary  # noqa: F401

# Django calls it “Authentication and Authorization”.
apps.get_app_config("auth").verbose_name = gettext_lazy("Accounts")
