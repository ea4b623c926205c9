"""One look for every group of commands."""

from typing import Any

import typer


def command_group(summary: str, example: str, **options: Any) -> typer.Typer:
    return typer.Typer(
        help=summary,
        epilog=f"Example: {example}",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        **options,
    )
