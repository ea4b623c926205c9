import json
import re
from dataclasses import dataclass

import numpy as np
import pytest

from wildtune import InputError
from wildtune._support import atomic_path, check_output, csv_text, to_json, write_text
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
