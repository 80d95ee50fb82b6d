import os

from django.core.wsgi import get_wsgi_application

from catalog.support import readiness

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unioncat.settings")
application = get_wsgi_application()

if _cause := readiness.outdated_library() or readiness.unfinished_restore():
    raise SystemExit(_cause)
