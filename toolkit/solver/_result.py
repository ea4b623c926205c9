"""The result of a run, which prints as a short table."""

import textwrap
from typing import Any

from scipy.optimize import OptimizeResult

from .. import _support

_MOST_VARIABLES = 12
_WIDTH, _LONGEST_VALUE = 100, 60


class Result(OptimizeResult):
    """SciPy's ``OptimizeResult``, with the fields that `minimize` lists."""

    def __repr__(self) -> str:
        if not (rows := self._rows()):
            return super().__repr__()
        width = max(len(name) for name, _ in rows)
        lines = [f"  {name:<{width}}  {value}" for name, value in rows]
        return "\n".join([textwrap.fill(self.message, _WIDTH), *lines])

    def _repr_html_(self) -> str | None:
        rows = self._rows()
        return _support.table_html(["field", "value"], rows, self.message) if rows else None

    def _rows(self) -> list[tuple[str, str]]:
        """The names and values to show; none if the user has removed a field."""
        try:
            error = f" +/- {self.fun_error:.2g}" if self.noisy else ""
            rows = [("success", str(self.success)), ("fun", f"{self.fun:.10g}{error}")]
            if self.inequalities.size or self.equalities.size:
                rows.append(("constr_violation", f"{self.constr_violation:.3g}"))
            shown = zip(self.variables[:_MOST_VARIABLES], self.x, strict=False)
            rows += [(str(name), _text(value)) for name, value in shown]
            if len(self.x) > _MOST_VARIABLES:
                rows.append(("...", f"and {len(self.x) - _MOST_VARIABLES:,} more in x"))
            return [*rows, ("nfev", f"{self.nfev:,}"), ("method", self.method), ("seed", str(self.seed))]
        except (AttributeError, TypeError):
            return []


def _text(value: Any) -> str:
    text = f"{value:.8g}" if isinstance(value, float) else " ".join(repr(value).split())
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 3] + "..."
