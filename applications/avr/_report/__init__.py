"""Results as tables, pictures and files."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._files import as_record, check_destination, write
    from ._fit_plot import fit_picture
    from ._front import front_picture, front_record, front_table, write_front
    from ._plots import step_picture
    from ._tables import summary, summary_html
    from ._units import screening_record, screening_summary, units_table, write_screening

__getattr__, __dir__ = lazy_exports(__name__)
