def quality() -> None:
    raise NotImplementedError
