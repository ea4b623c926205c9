import json
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from wildtune import InputError
from wildtune._support import (
    atomic_path,
    check_output,
    csv_text,
    protect,
    protecting_inputs,
    to_json,
    write_text,
)
from wildtune._support._page import Page


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_text(tmp_path / "a.txt", "old")
    with pytest.raises(KeyboardInterrupt), atomic_path(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.txt", "old")]


def test_an_input_is_recognised_under_another_name(tmp_path):
    (tmp_path / "in.csv").touch()
    (tmp_path / "link.csv").symlink_to("in.csv")
    with pytest.raises(InputError, match="would be overwritten"):
        check_output(tmp_path / "link.csv", tmp_path / "in.csv")


def test_a_place_that_cannot_hold_a_file_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="this is a folder"):
        check_output(tmp_path)
    with pytest.raises(InputError, match="not a writable folder"):
        check_output(tmp_path / "file" / "deeper" / "out.csv")


def test_json_is_strict():
    @dataclass
    class Result:
        values: np.ndarray
        stable: np.bool_

    text = to_json({"result": Result(np.array([1, np.nan, -np.inf]), np.False_)})
    assert json.loads(text) == {"result": {"values": [1, None, None], "stable": False}}


def test_formulas_become_text_and_numbers_stay_numbers():
    cells = ["=1+1", "@name", "-x", "-1.5", "+2e3", "-0,5", "-", "plain"]
    assert list(map(csv_text, cells)) == ["'=1+1", "'@name", "'-x", *cells[3:]]


def test_text_stays_text_on_a_page(tmp_path):
    text = '<i class="x">&'
    page = Page(text)
    for add in (page.verdict, page.heading, page.paragraph, page.code):
        add(text)
    page.table([text], [[text]])
    page.save(tmp_path / "page.html")
    html = (tmp_path / "page.html").read_text()
    assert not re.search(r"<i\b", html)
    assert html.count("&lt;i class=&quot;x&quot;&gt;&amp;") == 8


@pytest.mark.parametrize(
    "spelling", ["new/../in.txt", "./a/b/../../in.txt", "link.txt", "hard.txt", "dir/in.txt"]
)
def test_input_is_refused_in_every_spelling(tmp_path, monkeypatch, spelling):
    monkeypatch.chdir(tmp_path)
    Path("in.txt").write_text("mine")
    Path("link.txt").symlink_to("in.txt")
    Path("hard.txt").hardlink_to("in.txt")
    Path("dir").symlink_to(".")
    with pytest.raises(InputError, match="would be overwritten"):
        check_output(spelling, "in.txt")
    with protecting_inputs(), pytest.raises(InputError, match="would be overwritten"):
        protect("in.txt")
        write_text(spelling, "other")
    assert Path("in.txt").read_text() == "mine"


def test_file_that_is_not_whole_replaces_nothing(tmp_path):
    (path := tmp_path / "old.txt").write_text("good")
    with pytest.raises(OSError, match=r"incomplete.*old\.txt"), atomic_path(path, lambda _: False) as scratch:
        scratch.write_text("ba")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["good"]


def test_full_disk_names_the_file_and_keeps_the_old_one(cli, file_size_limit):
    Path("design.json").write_text("good")
    check = ("avr", "check", "--gains", "1,0.5,0.2")
    cli(*check)
    with file_size_limit(100):
        assert "Error: design.json: file too large" in cli(*check, "--out", "design.json", status=2).stderr
    assert [each.read_text() for each in Path().iterdir()] == ["good"]


def test_replaced_file_keeps_its_permissions(tmp_path):
    (path := tmp_path / "private.txt").touch(0o600)
    write_text(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
