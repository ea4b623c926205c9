import io

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from wildtune import InputError
from wildtune.datasets._text._table import Table


def opened(text):
    return Table(io.StringIO(text), "t.csv", lambda name: name.lower() in ("x", "y"))


def column(text, name="x"):
    table = opened(text)
    return np.concatenate([block.numbers(table.names.index(name)) for block in table.blocks()])


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1.5,2\n-3,4\n",
        "x\ty\n1,5\t2\n-3\t4",
        "x;y\n1,5;2\n-3;4\n",
        "x|y\n1.5|2\n-3|4\n",
        "x   y\n 1.5  2\n-3    4\n",
        '"x","y"\n"1,5","2"\n"-3","4"\n',
        "y , x\n2 , 1.5\n4 , \N{MINUS SIGN}3\n",
        "x,y,\n1.5,2,\n-3,4,\n",
        "x,y\n1.5,2,,\n-3\n",
        "Gaze study, day 2\n\nx,y\n1.5,2\n\n,\n-3,4\n\n",
        "# a comment\nx,y\n1.5,2\n# another, too\nx,y\n-3,4\nEnd of recording\n",
        "x,y\n[px],[px]\n1.5,2\n-3,4\n",
        'x,y,note\n1.5,2,"two\nlines, and ""quotes"""\n-3,4,5" screen\n',
    ],
)
def test_tables_as_people_save_them_give_the_same_numbers(text):
    assert_array_equal(column(text), [1.5, -3])


@pytest.mark.parametrize("mark", ["", ".", "NA", "NaN", "#N/A", "null", " None "])
def test_marks_for_missing_data_are_nan(mark):
    assert_array_equal(column(f"x,y\n1,2\n{mark},4\n"), [1, np.nan])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\ty\n140.000\t540.000\n540.000\t140.000\n", [140, 540]),
        ("x;y\n140,000;1\n2,500;2\n", [140, 2.5]),
        ("x,y\n987,1\n1.234,2\n", [987, 1.234]),
        ("x;y\n987;0,5\n1,234;2\n", [987, 1.234]),
        ("x;y\n987;0,5\n1.234;2\n", [987, 1234]),
        ('x,y\n987,0.5\n"1,234",2\n', [987, 1234]),
        ('x,y\n"1,234.5",1\n"1,234",2\n', [1234.5, 1234]),
        ("x;y\n1.234.567;1\n1 234,5;2\n", [1234567, 1234.5]),
    ],
)
def test_other_cells_and_the_delimiter_tell_decimals_from_thousands(text, expected):
    assert_array_equal(column(text), expected)


def test_a_spreadsheet_error_in_the_first_cell_is_not_a_comment():
    assert_array_equal(column("t,x\n#DIV/0!,1\n2,3\n"), [1, 3])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        ("title\nx,y\n1,2\n\nabc,4\n", "line 5: 'abc' in column 'x' is neither"),
        ("x,y\n1_000,2\n", "'1_000'"),
        ("x,y\n1,5,2,5\n", "line 2: 4 cells under a header of 2; decimal commas"),
        ('x,y\n1,"2\n3,4\n', "none closes it"),
        ("x;y\n987;1\n1,234;2\n", "line 3: '1,234' .* thousands separator"),
        ("x," * 10_001 + "\n", "limit of 10,000 columns"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_line_and_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        column(text)


ROWS = "t,x,y\n" + "10,960.25,540.75\n" * 6


@pytest.mark.parametrize(
    ("last", "cut"),
    [
        ("20,96", True),
        ("20,96\n\n", True),
        ("20,960.25,", True),
        ("20,960.25,54", True),
        ('20,960.25,"5', True),
        ("20,960.25,(0.5", True),
        ("20,960.25,540", False),
        ("20,960.25,54\n", False),
        ("20,,", False),
        ("20,96\n30,960.25,540.75", False),
    ],
)
def test_a_last_row_that_was_cut_short_is_told_from_a_whole_one(last, cut):
    (block,) = opened(ROWS + last).blocks()
    assert block.cut == cut
