from django.urls import URLPattern

within_project: list[URLPattern] = []
