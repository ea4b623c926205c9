"""Tables, pictures and pages, made from plain records."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._pages import save_correction_page, save_page, save_study_page
    from ._pictures import draw_correction
    from ._tables import (
        Table,
        correction_table,
        people_table,
        person_cell,
        save_rows,
        study_table,
        targets_table,
    )

__getattr__, __dir__ = lazy_exports(__name__)
