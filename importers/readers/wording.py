"""How a file was read, in words for the workbench."""

from django.utils.translation import gettext as _


def reading_in_words(file_format: str, choices: dict[str, str]) -> str:
    labels = {
        "encoding": _("Encoding"),
        "delimiter": _("Delimiter"),
        "sheet": _("Sheet"),
        "header_row": _("Row of headings"),
        "record": _("One record"),
    }
    choices = {key: _("a tab") if value == "\t" else value for key, value in choices.items()}
    shown = (f"{label} {choices[key]}" for key, label in labels.items() if key in choices)
    return " · ".join([file_format.upper(), *shown])
