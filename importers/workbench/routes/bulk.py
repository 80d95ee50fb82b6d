from django.urls import URLPattern, path

from importers.workbench.views import replacing, values

within_project: list[URLPattern] = [
    path("replace/", replacing.replace, name="replace"),
    path("values/", values.values, name="values"),
    path("values/merge", values.merge, name="merge_values"),
]
