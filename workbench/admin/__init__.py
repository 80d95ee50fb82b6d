"""Django's admin: the site's settings, projects' defaults, accounts, roles and search terms.

The admin changes a public record only through a batch.
"""

from django.apps import apps
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from workbench.admin import defaults, people, site_settings  # Each registers its pages.

admin.site.site_header = admin.site.site_title = _("unioncat admin")
admin.site.index_title = _("Settings, defaults and accounts")
# Django calls this section “Authentication and Authorization”.
apps.get_app_config("auth").verbose_name = _("Accounts")
