"""The admin's groups of equivalent search terms. They apply site-wide, so need a superuser."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from catalog.errors import Refused
from catalog.models import TermGroup, TermKey
from catalog.search.vocabulary.entries import term_key
from catalog.search.vocabulary.site_store import group_text, save_group, tidy_term
from workbench.forms import EditedFieldsOnly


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
