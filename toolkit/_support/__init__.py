"""What every package may use. Numba and Matplotlib are imported only with the names that need them."""

from typing import TYPE_CHECKING

from ._errors import InputError, check_choice, check_count, check_number, unknown, unreadable
from ._lazy import lazy_exports
from ._types import Array, FilePath, Mask

if TYPE_CHECKING:
    from ._compiled import compiled
    from ._figures import (
        BLUE,
        GREEN,
        GREY,
        ORANGE,
        PALETTE,
        PURPLE,
        RED,
        SKY,
        figure_for,
        literal,
        new_figure,
        save_figure,
    )
    from ._formats import FileFormat
    from ._interpreted import interpreting
    from ._output import (
        atomic_path,
        check_output,
        check_picture,
        protect,
        protecting_inputs,
        same_file,
        write_bytes,
        write_text,
    )
    from ._page import Page
    from ._progress import progress_bar, telling
    from ._seeds import settle_seed
    from ._serialising import csv_text, to_json
    from ._small_arrays import centre, greatest, least
    from ._tables import table_html, table_text
    from ._threads import one_thread

__getattr__, __dir__ = lazy_exports(__name__)
