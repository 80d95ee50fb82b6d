"""The admin's site-wide pages: the site's settings, and the groups of equivalent search terms."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from catalog.citations.pattern import PARTS, validate_pattern
from catalog.errors import Refused
from catalog.models import SiteSettings, TermGroup, TermKey
from catalog.pages.plain_text import WrittenText
from catalog.search.vocabulary.shipped import term_key
from catalog.search.vocabulary.site_store import group_text, save_group, tidy_term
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

    has_delete_permission = has_add_permission

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        return redirect("admin:catalog_sitesettings_change", 1)

    def get_object(
        self, request: HttpRequest, object_id: str, from_field: str | None = None
    ) -> SiteSettings | None:
        return SiteSettings.current() if object_id == "1" else None


class _GroupForm(EditedFieldsOnly, forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = TermGroup
        fields = ["terms", "is_person"]
        help_texts = {
            "terms": _(
                "One term on each line, the most usual first. A search for any of them also "
                "finds the others, as soon as you save."
            ),
            "is_person": _(
                "Keeps namesakes apart: a name that others bear too, a bare title and a name of "
                "one character are not searched for."
            ),
        }

    def clean_terms(self) -> str:
        try:
            return group_text(map(tidy_term, self.cleaned_data["terms"].splitlines()))
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def clean(self) -> None:
        super().clean()
        terms = self.cleaned_data.get("terms")
        # A person may have a single name: it shows that somebody else's alias has a namesake.
        is_named_person = terms and self.cleaned_data["is_person"]
        if terms is not None and "\n" not in terms and not is_named_person:
            self.add_error("terms", _("Give at least two terms, each on a line of its own."))


@admin.register(TermGroup)
class TermGroupAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    form = _GroupForm
    delete_confirmation_template = "admin/delete_terms.html"
    list_display = ["heading", "other_terms", "source"]
    list_filter = ["is_person", "source"]
    list_per_page = 50
    ordering = ["-id"]
    search_fields = ["terms"]
    search_help_text = _("Type any term of a group, or a part of one.")
    show_facets = admin.ShowFacets.NEVER

    def has_module_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_view_permission = has_add_permission = has_module_permission
    has_change_permission = has_delete_permission = has_module_permission

    @admin.display(description=_("First term"))
    def heading(self, group: TermGroup) -> str:
        return str(group)

    @admin.display(description=_("Other terms"))
    def other_terms(self, group: TermGroup) -> str:
        return "、".join(group.terms.split("\n")[1:])

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["source"] if obj and obj.source else []

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[TermGroup], search_term: str
    ) -> tuple[QuerySet[TermGroup], bool]:
        found = queryset.filter(terms__icontains=search_term.strip())
        if key := term_key(search_term):
            keys = TermKey.objects.filter(key__contains=key)
            found |= queryset.filter(pk__in=keys.values("group"))
        return found, False

    def save_model(self, request: HttpRequest, obj: TermGroup, form: Any, change: bool) -> None:
        save_group(obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Lists only the groups on the confirmation page, and not their internal lookup keys."""
        names = ["、".join(group.terms.split("\n")) for group in objs]
        return names, {TermGroup._meta.verbose_name_plural: len(names)}, set(), []
