from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from catalog.curating import themes
from catalog.management.base import CatalogCommand


class Command(CatalogCommand):
    help = (
        "Files a theme, with all below it, under another path, "
        "in every project and for later imports."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("old", metavar="OLD", help="a theme's path, such as 漆器")
        parser.add_argument("new", metavar="NEW", help="where it goes, such as 器物:漆器")
        parser.add_argument("--undo", action="store_true", help="take this move back")

    def handle(self, *args: Any, old: str, new: str, undo: bool, **options: Any) -> None:
        old = old if undo else themes.meant_path(old)
        count = (themes.undo_move if undo else themes.move)(old, new, progress=self.progress)
        self.say(_("Public records moved: %(count)d") % {"count": count})
        if not (count or undo):
            message = _("No public record is under “%(old)s”. Any that come will go to “%(new)s”.")
            self.say(message % {"old": old, "new": new})
        if not undo and themes.is_top_theme(new):
            message = _("“%(new)s” has one level, but DACatalog exports need two, as in 器物:漆器.")
            self.say(message % {"new": new})
