from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from importers.report.parts import Report

# Inside the page, so that the one file can be sent on.
_STYLE = files(__package__).joinpath("report.css").read_text("utf-8")
STYLE_SOURCE = f"'sha256-{b64encode(sha256(_STYLE.encode()).digest()).decode()}'"


def as_html(report: Report) -> bytes:
    context = {"report": report, "style": SafeString(_STYLE)}
    return render_to_string("staff/report.html", context).encode()
