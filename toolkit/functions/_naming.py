"""Names that tell a function's forms apart."""


def full_name(
    name: str, dimension: int | None, *, moved: bool = False, rotated: bool = False, seed: int = 0
) -> str:
    """Such as ``rastrigin_10d_moved``. `dimension` is None where it is the function's usual one."""
    parts = [
        name,
        dimension and f"{dimension}d",
        moved and "moved",
        rotated and "rotated",
        (moved or rotated) and seed and f"seed{seed}",
    ]
    return "_".join(str(part) for part in parts if part)
