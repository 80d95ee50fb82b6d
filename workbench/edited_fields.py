"""A form that changes only what its user edited, so that two people can save it in turn."""

from copy import copy
from typing import Any

from django import forms
from django.utils.translation import gettext as _


class EditedFieldsOnly(forms.BaseForm):
    """Each field carries the value that it showed. One that was left alone keeps today's value.

    If somebody else has changed a field that was edited, the form says so once before saving.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for field in self.fields.values():
            field.show_hidden_initial = not isinstance(field, forms.FileField) and not (
                field.widget.is_hidden or field.disabled
            )

    def clean(self) -> dict[str, Any] | None:
        edited = self.changed_data
        tells_what_it_showed = any(each.html_initial_name in self.data for each in self)
        for bound in self if tells_what_it_showed else ():
            if not (bound.field.show_hidden_initial and bound.name in self.cleaned_data):
                continue
            if bound.name not in edited:
                self.cleaned_data[bound.name] = bound.field.clean(bound.initial)
            elif self._is_changed_by_another(bound):
                message = _("Someone has changed this to “%(value)s”. Save again to replace that.")
                self.add_error(bound.name, message % {"value": bound.initial})
                data: Any = copy(self.data)
                data[bound.html_initial_name], self.data = bound.initial, data
        return super().clean()

    def _is_changed_by_another(self, bound: forms.BoundField) -> bool:
        """Only a text is asked about: a choice that was replaced is soon made again."""
        field, texts = (
            bound.field,
            (bound.initial, self.data.get(bound.html_initial_name), bound.data),
        )
        if not isinstance(field, forms.CharField):
            return False
        # A browser sends each line break as two characters.
        today, shown, typed = ((field.to_python(each) or "").splitlines() for each in texts)
        return today not in (shown, typed)
