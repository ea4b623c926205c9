"""The papers' experiments, which ``wildtune reproduce`` runs again."""

__all__: list[str] = []
