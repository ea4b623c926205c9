"""MkDocs hooks that write the reference from the package itself, and the menu from the home page."""

import html
import inspect
import pkgutil
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import typer
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from wildtune import applications
from wildtune.applications.cli._app import app

DOCS = Path(__file__).parents[1]
HOME, REFERENCE = "index.md", "reference.md"


def on_config(config: MkDocsConfig) -> None:
    """Each section of the home page is one of the menu. A page that it does not list goes at the end."""
    _, *parts = re.split(r"^## (.*)", (DOCS / HOME).read_text("utf-8"), flags=re.MULTILINE)
    sections = {
        title: re.findall(r"^\| \[[^]]*\]\(([^)#]*\.md)\)", text, re.MULTILINE)
        for title, text in zip(parts[::2], parts[1::2], strict=True)
    }
    listed = {HOME, REFERENCE, *(page for pages in sections.values() for page in pages)}
    others = sorted({page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md")} - listed)
    sections["Reference"] = [REFERENCE, *generated_pages()]
    config.nav = [{"Home": HOME}, *({title: pages} for title, pages in sections.items() if pages), *others]


def on_files(files: Files, config: MkDocsConfig) -> None:
    for path, text in generated_pages().items():
        files.append(File.generated(config, path, content=text))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """A link to a source file becomes plain text, since the site holds none."""
    if page.file.src_uri == REFERENCE:
        titles = {path: text.partition("\n")[0].lstrip("# ") for path, text in generated_pages().items()}
        markdown += "\n" + "".join(f"- [{title}]({path})\n" for path, title in titles.items())
    return re.sub(r"\[([^]]*)\]\(\.\./[^)]*\)", r"\1", markdown)


@cache
def generated_pages() -> dict[str, str]:
    pages = {"reference/commands.md": "# Commands\n\n" + "\n\n".join(command_sections())}
    for package in public_packages():
        sections = [f"# {package.__name__}", inspect.getdoc(package) or "", *name_sections(package)]
        pages[f"reference/{package.__name__}.md"] = "\n\n".join(sections)
    return pages


def public_packages() -> list[ModuleType]:
    """The root, the packages in its `__all__`, and the applications."""
    root = import_module("wildtune")
    parts = [getattr(root, name) for name in root.__all__]
    found = pkgutil.iter_modules(applications.__path__, f"{applications.__name__}.")
    parts += [import_module(each.name) for each in found if not each.name.endswith(".cli")]
    return [root, *(part for part in parts if inspect.ismodule(part))]


def name_sections(package: ModuleType) -> Iterator[str]:
    """Functions, and then classes. Each is named by its own module, since a lazy face hides that."""
    members = {name: getattr(package, name) for name in package.__all__}
    for name, member in sorted(members.items(), key=lambda item: (inspect.isclass(item[1]), item[0])):
        if inspect.ismodule(member):
            continue
        bases = getattr(member, "__bases__", ())
        options = {"inherited_members": not any(base in members.values() for base in bases)}
        yield f"::: {member.__module__}.{name}\n    options: {options}"


def command_sections(command: Any = None, words: tuple[str, ...] = ("wildtune",)) -> Iterator[str]:
    """What ``--help`` says of a command, and of each command under it."""
    command, name = command or typer.main.get_command(app), " ".join(words)
    context = typer.Context(command, info_name=name)
    summary, _, example = f"{command.help}\n\n{command.epilog or ''}".partition("Example: ")
    yield f"{'#' * max(len(words), 2)} {name}"
    yield f"```text\n{name} {' '.join(command.collect_usage_pieces(context))}\n```"
    yield as_plain_text(summary)
    yield f"For example:\n\n```sh\n{example.strip()}\n```"
    for flags, meaning in filter(None, (each.get_help_record(context) for each in command.params)):
        yield f"`{flags}`\n:   {as_plain_text(meaning)}"
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_sections(inner, (*words, word))


def as_plain_text(text: str) -> str:
    return re.sub(r"([\\*_[\]])", r"\\\1", html.escape(text, quote=False))
