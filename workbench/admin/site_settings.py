"""The admin's page of site settings: the name, contact, About page and citation pattern."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from catalog.citations.pattern import PARTS, validate_pattern
from catalog.models import SiteSettings
from catalog.pages.plain_text import WrittenText
from workbench.forms import EditedFieldsOnly, is_redraw, keeping_edits


class _SiteSettingsForm(EditedFieldsOnly, forms.ModelForm):  # type: ignore[type-arg]
    about = WrittenText(label=_("About this site"), max_length=20_000, rows=14)
    citation_pattern = forms.CharField(
        label=_("Citation pattern"),
        max_length=300,
        validators=[validate_pattern],
        widget=forms.TextInput({"size": 80}),
        help_text=format_lazy(
            "{} {}",
            _("How each record's page suggests citing it. These are filled in from the record:"),
            " ".join(f"{{{name}}}" for name in PARTS),
        ),
    )

    class Meta:
        model = SiteSettings
        fields = ["name", "contact", "about", "citation_pattern", "repository_id"]
        help_texts = {
            "name": _("Shown at the top of every page."),
            "contact": _("“Contact us”, at the foot of every page, writes to this address."),
            "repository_id": _(
                "Part of every OAI identifier. Set it to your domain before anyone harvests you, "
                "and then leave it."
            ),
        }

    def clean(self) -> dict[str, Any] | None:
        if is_redraw(self.data):
            # The admin saves any valid form, so one that is only redrawn needs an error.
            self.add_error(None, _("Look over your edits, and save them."))
        return super().clean()


@admin.register(SiteSettings)
class SiteSettingsAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    """The settings are a single row, so the list page redirects to that row's form."""

    form = _SiteSettingsForm
    fieldsets = [
        (None, {"fields": ["name", "contact"]}),
        (
            _("The About page"),
            {
                "fields": ["about"],
                "description": _("Once it has text, the foot of every public page links to it."),
            },
        ),
        (
            _("Citations and harvesting (seldom changed)"),
            {"fields": ["citation_pattern", "repository_id"], "classes": ["collapse"]},
        ),
    ]

    def get_urls(self) -> list[URLPattern]:
        urls = super().get_urls()
        for each in urls:
            if each.name == "catalog_sitesettings_change":
                each.callback = keeping_edits(each.callback)
        return urls

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        return redirect("admin:catalog_sitesettings_change", 1)

    def get_object(
        self, request: HttpRequest, object_id: str, from_field: str | None = None
    ) -> SiteSettings | None:
        return SiteSettings.current() if object_id == "1" else None
