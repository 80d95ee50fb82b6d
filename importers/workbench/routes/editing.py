from django.urls import URLPattern

within_project: list[URLPattern] = []
outside_projects: list[URLPattern] = []
