"""Seeds that can be reported, so that every run can be repeated."""

import secrets

from ._errors import check_count


def settle_seed(seed: int | None) -> int:
    """Return `seed`, checked, or draw one that is short enough to type."""
    if seed is None:
        return secrets.randbelow(2**31)
    check_count("seed", seed, 0)
    return int(seed)
