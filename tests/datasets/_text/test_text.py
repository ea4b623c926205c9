import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError
from wildtune.datasets._text._decoding import MAX_LINE_LENGTH, parse_number, read_text

TEXT = "Durée;µs\n1,5;2\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "file").write_bytes(content)
        return read_text(tmp_path / "file")

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_way_of_saving_gives_the_same_text(read, encoding, newline, pack):
    assert read(pack(TEXT.replace("\n", newline).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "cut short"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"a long first line\n\0\0", "line 2: this is not text"),
        (b"1" * (MAX_LINE_LENGTH + 1), "line 1: longer than the limit"),
    ],
    ids=["truncated", "workbook", "binary", "endless"],
)
def test_what_is_not_text_is_named(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="gone: cannot be read: no such file"):
        read_text(tmp_path / "gone")


@given(start=st.sampled_from([b"", b"\x1f\x8b", b"\xff\xfe", b"\xef\xbb\xbf"]), rest=st.binary())
def test_any_bytes_give_text_or_our_own_error(read, start, rest):
    try:
        assert "\r" not in read(start + rest)
    except InputError as error:
        assert "file" in str(error)


@given(st.floats(allow_nan=False))
def test_a_number_is_read_with_either_decimal_mark(number):
    assert parse_number(repr(number)) == parse_number(f" {number!r} ".replace(".", ",")) == number


@pytest.mark.parametrize("cell", ["", "1_000", "1,000.5", "12 px", "0x10", "."])
def test_anything_else_is_not_a_number(cell):
    assert parse_number(cell) is None
