from django.urls import URLPattern, path

from importers.workbench.views import source_sheets

within_project: list[URLPattern] = [
    path("exports/corrections.xlsx", source_sheets.corrections, name="corrections_sheet"),
    path("exports/source/", source_sheets.source, name="corrected_source"),
]
