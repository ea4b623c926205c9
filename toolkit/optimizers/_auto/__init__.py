"""The default method, and the strategies among which it shares the budget."""

from ._auto import Auto
