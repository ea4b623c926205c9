"""The examples and the manual do what they say."""

import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import wildtune

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIALS = [ROOT / "docs" / name for name in ("avr.md", "avr-on-load.md", "avr-fit.md", "gaze.md")]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch, blank_pictures):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["example"])


def code_of(page):
    return "\n".join(re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE))


def steps_of(page):
    """Each block of commands, and the lines of the output that is shown right after it."""
    blocks = re.findall(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", page.read_text("utf-8"), re.S | re.M)
    for commands, output in blocks:
        lines = commands.replace("\\\n", " ").splitlines()
        yield [shlex.split(line, comments=True) for line in lines], output.splitlines()


def held_to_the_settings_in(shown):
    lines = [line for line in shown if line.startswith(("Settings", "Stabiliser", "Parallel form"))]
    return ",".join(
        f"{name}={value}:{value}" for name, value in re.findall(r"(\w+) ([\d.]+)", " ".join(lines))
    )


def words_of(line):
    return re.sub(r"-?\d[\d.,]*", "0", line).split()


def scripts_in(page):
    return {ROOT / words[1] for commands, _ in steps_of(page) for words in commands if words[0] == "python"}


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.slow
@pytest.mark.parametrize("page", TUTORIALS, ids=lambda file: file.name)
def test_the_commands_of_a_tutorial_run_and_print_what_it_shows(page, cli):
    """A search ends at other digits on another processor, so a tuning is held to the settings that are shown.

    One that shows none is cut short, and from then on only the words are compared.
    """
    shutil.copytree(ROOT / "examples", "examples")
    compared = str.split
    for commands, shown in steps_of(page):
        for program, *words in commands:
            if program == "python":
                runpy.run_path(words[0], run_name="__main__")
                continue
            if words[:2] == ["avr", "tune"]:
                words += ["--max-evals", "40", *["--workers", "1"] * ("--all" in words)]
                if bounds := held_to_the_settings_in(shown):
                    words += ["--bounds", bounds]
                else:
                    compared = words_of
            printed = cli(*words, status=(0, 1)).stdout.splitlines()
        for line in shown:
            assert compared(line) in [*map(compared, printed), [], ["..."]] or line.startswith("---"), line


@pytest.mark.slow
@pytest.mark.parametrize(
    "script",
    sorted({*(ROOT / "examples").glob("*.py")}.difference(*map(scripts_in, TUTORIALS))),
    ids=lambda file: file.name,
)
def test_an_example_runs_and_prints_its_result(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert re.search(r"\d", capsys.readouterr().out)


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(code_of, PAGES)), ids=lambda file: file.name)
def test_the_code_on_a_page_runs_and_prints_what_it_shows(page, tmp_path, capsys):
    """How many evaluations a search takes depends on the processor."""
    (tmp_path / "page.py").write_text(code_of(page), "utf-8")
    runpy.run_path("page.py", run_name="__main__")
    printed = capsys.readouterr().out.splitlines()
    assert bool(printed) == ("print(" in code_of(page))
    blocks = re.findall(r"^```python\n[^`]*```\n\n```text\n([^`]*)", page.read_text("utf-8"), re.MULTILINE)
    for line in "".join(blocks).splitlines():
        compared = words_of if "evaluations" in line or "nfev" in line else str.split
        assert compared(line) in map(compared, printed), line


@pytest.mark.parametrize("page", PAGES, ids=lambda file: file.name)
def test_the_links_on_a_page_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


@pytest.mark.slow
def test_the_reference_has_the_commands_and_the_public_names():
    pytest.importorskip("mkdocs")
    pages = runpy.run_path(str(ROOT / "docs/_site/hooks.py"))["generated_pages"]()
    for words in ("## wildtune demo", "### wildtune avr tune", "--max-overshoot", "### wildtune gaze apply"):
        assert words in pages["reference/commands.md"]
    for package in ("wildtune.optimizers", "wildtune.datasets", "wildtune.applications.avr"):
        listed = re.findall(r"^::: .*\.(\w+)$", pages[f"reference/{package}.md"], re.MULTILINE)
        assert sorted(listed) == sorted(importlib.import_module(package).__all__)


def test_the_citation_is_of_this_version():
    assert f"\nversion: {wildtune.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
