from django.urls import register_converter
from django.urls.converters import IntConverter


class _Number(IntConverter):
    """One that any database can look up."""

    regex = "[0-9]{1,15}"


register_converter(_Number, "number")
