import gzip
import re
from collections import Counter

import pytest

from wildtune import InputError
from wildtune.datasets import DyrRecord, read_dyr

PLAIN = "7 'SEXS' 1 0.1 10 100 0.05 -4 5 /\n8 'GENCLS' G1 4.5 0 /\n"
MEANING = [(7, "SEXS", "1", (0.1, 10, 100, 0.05, -4, 5)), (8, "GENCLS", "G1", (4.5, 0))]


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "case.dyr"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_dyr(path)

    return read


def meaning(case):
    return [(each.bus, each.model, each.id, each.values) for each in case.records]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(" ", "\t"),
        PLAIN.replace(" ", ", "),
        PLAIN.replace(" /", ",,,/,,"),
        PLAIN.replace(" /", "/USRWHT it's 9 'SEXS' 1 2 /"),
        PLAIN.replace(" /", "\n/\n/"),
        PLAIN.replace(" 100", "\n@! K follows\n  100"),
        PLAIN.replace("'SEXS' 1", "'sexs  ' '1 '").replace("G1", '" G1"'),
        PLAIN.replace(" 'SEXS' 1", "'SEXS'1"),
        PLAIN.replace("'", ""),
        PLAIN.replace("'SEXS'", "\u2018SEXS\u2019").replace(" 10", "\xa010").encode("cp1252"),
        PLAIN.replace("0.05", "0.50000E-01").replace("100", "+1.D2").replace("-4", "\u22124"),
        "/ title\n// 9 'SEXS' 1 2 /\n# 9 'SEXS' 1 2 /\n  ! note\n" + PLAIN + "\x1a",
        PLAIN.replace(" /", ""),
        PLAIN.replace(" /", "").replace("'", ""),
        PLAIN.replace(" /\n", " ", 1),
        *(("\ufeff" + PLAIN).encode(each) for each in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")),
        PLAIN.encode("utf-16-be"),
    ],
)
def test_every_way_of_writing_reads_alike_and_is_kept(read, content):
    case = read(content)
    assert meaning(case) == MEANING
    assert not case.unreadable
    assert case.edited() == case.path.read_bytes()
    exciter, machine = case.records
    again = read(case.edited({machine: {0: 3.25}}, [(exciter, "IEEEST", [1, 0.5])], [exciter]))
    assert meaning(again) == [(7, "IEEEST", "1", (1, 0.5)), (8, "GENCLS", "G1", (3.25, 0))]
    assert not again.unreadable


def test_a_record_knows_its_line_and_its_slash(read):
    case = read(gzip.compress(b"\r\n0 'CIM5BL' * 1\r\n 2\r\n5 'REPCA1' 1 '0 ' 3 /"))
    assert case.records == (
        DyrRecord(0, "CIM5BL", "*", (1, 2), 2, closed=False),
        DyrRecord(5, "REPCA1", "1", (0, 3), 4, closed=True),
    )


@pytest.mark.parametrize(
    ("bad", "unit", "reason"),
    [
        ("3 'EXST1' 2 0.1 O.5 7 /", (3, "2", "EXST1"), "value 2 is 'O.5'"),
        ("3 'EXST1' 2 0.1 1e999", (3, "2", "EXST1"), "not a finite number"),
        ("3 'EXST1' 2 0.1,,7 /", (3, "2", "EXST1"), "value 2 is empty"),
        ("3 'EXST1' 2 0,1 7,5 /", (3, "2", "EXST1"), "decimal commas"),
        ("3 'EXST1' /", (3, None, "EXST1"), "before its id"),
        ("C 3 'EXST1' 2 0.1 /", (3, "2", "EXST1"), "'C' does not start a record"),
        ("3 'EXST1 2 0.1 /", (None, None, None), "does not start a record"),
        ("Summer peak, 2030 forecast", (None, None, None), "does not start a record"),
        ("3 'USRMDL' 2 'myavr' 4 0 0 1 0 0 2.5", (3, "2", "USRMDL"), "MYAVR is a user-written"),
    ],
)
def test_a_bad_record_is_listed_and_stops_no_other(read, bad, unit, reason):
    case = read(PLAIN.replace("\n", f"\n{bad}\n", 1))
    (skipped,) = case.unreadable
    assert meaning(case) == MEANING
    assert (skipped.line, skipped.bus, skipped.id, skipped.model) == (2, *unit)
    assert reason in skipped.reason


def test_a_user_written_model_tells_its_role_and_can_be_removed(read):
    case = read("1 'USRMDL' 1 'AVR' 4 0 /\n1 'USRMDL' 1 'GOV' 5 0 /\n1 'USRLOD' 1 'LOAD' 12 1 /\n" + PLAIN)
    roles = [(each.user_model, each.role) for each in case.unreadable]
    assert roles == [("AVR", "exciter"), ("GOV", "governor"), ("LOAD", None)]
    assert not read(case.edited(removed=case.unreadable)).unreadable


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("/ only a comment", "there is no record"),
        ("[generator]\ngain = 1", "line 1: no record can be read"),
        (bytes(range(256)), "not the text|no record"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "cut short"),
    ],
)
def test_what_is_no_case_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_edits_touch_nothing_else_and_follow_the_style(read):
    before = (
        b"  7, 'SEXS', '1 ', 0.10000, 10.000,\r\n     100, 0.05, -4, 5 / Z\xfcrich\r\n  7 'OLD' 1 1\r\n 2 /"
    )
    case = read(before)
    exciter, old = case.records
    after = case.edited(
        {exciter: {0: 0.1, 1: 2, 2: 150, 3: 1e-5}}, [(exciter, "NEW", [1, 0, 0.5, 2, 3])], [old]
    )
    assert after == (
        b"  7, 'SEXS', '1 ', 0.10000, 2.0,\r\n     150, 1.0E-05, -4, 5 / Z\xfcrich\r\n"
        b"  7, 'NEW', '1 ', 1, 0, 0.5, 2,\r\n     3 /\r\n  / 7 'OLD' 1 1\r\n/  2 /"
    )


def test_any_finite_number_reads_back_exactly(read):
    case = read(PLAIN)
    for value in (0.1 + 0.2, -1 / 3, 5e-324, 1e16, -1.7976931348623157e308, 0.0, 123456789.0):
        assert read(case.edited({case.records[0]: {2: value}})).records[0].values[2] == value
    with pytest.raises(InputError, match="cannot be written"):
        case.edited({case.records[0]: {2: float("nan")}})


@pytest.mark.slow
def test_real_cases_give_every_record_that_they_name(data):
    paths = sorted((data / "avr").rglob("*.dyr"))
    assert paths
    for path in paths:
        case = read_dyr(path)
        names = re.findall(r"'([A-Za-z]\w{3,}) *'", path.read_text())
        found = [each.model for each in (*case.records, *case.unreadable)]
        found += [each.user_model for each in case.unreadable]
        assert Counter(found) == Counter(name.upper() for name in names)
        assert {len(each.values) for each in case.records if each.model == "GENROU"} <= {14}
        assert case.edited() == path.read_bytes()
