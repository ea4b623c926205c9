import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError
from wildtune.datasets import read_boxes, write_boxes

BOXES = [[9.5, 19, 30, 40], [-1, -3, 31.25, 41]]


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        file = tmp_path / "boxes.txt"
        file.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read_boxes(file)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "10.5,20,30,40\n0,-2,31.25,41",
        "10.5\t20\t30\t40\r\n0,-2,31.25,41\r\n",
        "10.5 20  30\t40\n0, -2, 31.25,\t41\n\n\n",
        "10,5;20;30;40\r0;-2;31,25;41\r",
        "10,5\t20\t30\t40\n0\t-2\t31,25\t41\n",
        '"10,5","20","30","40"\n"0","-2","31,25","41"\n',
        "1.05e+01,2.0e+01,3.0e+01,4.0e+01\n0,-2,31.25,41,\n",
        "[10.5, 20, 30, 40]\n(0, -2, 31.25, 41)\n",
        "Café run 2\n\nX,Y,W,H\n10.5,20,30,40\n,,,\n0,-2,31.25,41\n",
        "frame,Height,Width,Top,Left\n1,40,30,20,10.5\n2,41,31.25,-2,0\n",
        "x0,y0,x1,y1\n10.5,20,40.5,60\n0,-2,31.25,39\n",
        "# x1 y1 x2 y2\n10.5 20 40.5 60\n0 -2 31.25 39\n",
        "ymin;xmin;ymax;xmax\n20;10,5;60;40,5\n-2;0;39;31,25\n",
        "cx,cy,w,h\n25.5,40,30,40\n15.625,18.5,31.25,41\n",
        "X [px],Y [px],Width [px],Height [px]\n10.5,20,30,40\n0,-2,31.25,41\n",
        "X [px]\tY [px]\tWidth [px]\tHeight [px]\n10.5\t20\t30\t40\n0\t-2\t31.25\t41\n",
        "Frame no,X (px),Y (px),Box width,Box height\n1,0,-2,31.25,41\n0,10.5,20,30,40\n",
        "Boxes of my run\n10.5,20,30,40\n0,-2,31.25,41\n",
        "10.5,30,20,20,40.5,50,30,60\n0,-2,31.25,-2,31.25,39,0,39\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_every_way_of_saving_gives_the_same_boxes_counted_from_zero(read, text, encoding):
    assert read(text, encoding).tolist() == BOXES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no boxes"),
        ("1,2,3,4\n1,2,3\n", "line 2: expected 4 values"),
        ("1,2,3,4\n1,2,x,4\n", "line 2: 'x' is not a number"),
        ("1,2,3O,4\n1,2,3,4\n", "line 1: '3O' is not a number"),
        ("#N/A,2,3,4\n1,2,3,4\n", "line 1: #N/A"),
        ("1,2,3,4\n#DIV/0!,2,3,4\n", "line 2: #DIV/0!"),
        ("1,2,3,4,5,6,7,8\n", "found 8"),
        ("a,b,c,d\n1,2,3,4\n", "line 1: the header 'a,b,c,d' is not understood"),
        ("x [mm],y [mm],w [mm],h [mm]\n1,2,3,4\n", "in pixels, not in 'mm'"),
        ("cx,cy,w,h\n0.5,0.5,0.1,0.2\n", "shares of the frame"),
        ("frame,x,y,w,h\n1,1,2,3,4\n1,5,6,7,8\n", "line 3: 1 is the frame of an earlier row"),
        ("frame,x,y,w,h\n1.5,1,2,3,4\n", "line 2: 1.5 is not the number of a frame"),
        ("frame,x,y,w,h\n900000000,1,2,3,4\n", "limit"),
        ("1,024;2;3;4\n", "decimals or thousands"),
        ("1,2,3,1e300\n", "too large"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line_and_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_rows_go_to_their_frames(read):
    boxes = read("frame,x,y,w,h\n5,5,5,5,5\n0002.jpg,2,2,2,2\n3,,,,\n")
    np.testing.assert_array_equal(boxes[:, 2], [np.nan, 2, np.nan, np.nan, 5])


def test_too_many_boxes_are_refused_before_any_is_parsed(read, monkeypatch):
    monkeypatch.setattr("wildtune.datasets._video._boxes.MAX_BOXES", 3)
    assert len(read("x1,y1,x2,y2\n" + "1,2,3,4\n" * 3)) == 3
    with pytest.raises(InputError, match="limit of 3 boxes"):
        read("1,2,x,4\n" * 4)


def test_result_files_count_from_one_with_three_decimals(tmp_path):
    write_boxes(tmp_path / "out.txt", BOXES)
    assert (tmp_path / "out.txt").read_text() == "10.500,20.000,30.000,40.000\n0.000,-2.000,31.250,41.000\n"


def test_the_table_of_the_first_release_is_read(read):
    table = "frame,x,y,w,h,confidence,found\n1,10.500,20.000,30.000,40.000,1.000,1\n"
    assert read(table).tolist() == BOXES[:1]


@given(st.binary(max_size=200) | st.text('0123456789,;.\t\n\r -"exywhnan[]#', max_size=80))
def test_any_bytes_give_boxes_or_our_error(read, content):
    try:
        boxes = read(content)
    except InputError as error:
        assert "boxes.txt" in str(error)
    else:
        assert boxes.shape[1] == 4 and not np.isinf(boxes).any()
