import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from wildtune import InputError
from wildtune.datasets import read_step_record, step_record

pytestmark = pytest.mark.filterwarnings("error")

TIMES, INPUT, OUTPUT = [0, 0.5, 1.25, 2], [1, 1, 2.5, 2.5], [7, 7, 7.5, 8]


@pytest.fixture
def read(tmp_path):
    def read(header, times, *, names=("Efd", "Vt"), row="{},{},{}", **options):
        path = tmp_path / "test.csv"
        path.write_text("\n".join([header, *map(row.format, times, INPUT, OUTPUT)]) + "\n", "utf-8")
        return read_step_record(path, *names, **options)

    return read


def assert_as_written(record, times=TIMES):
    assert_allclose([record.times, record.input, record.output], [times, INPUT, OUTPUT], atol=2e-6)


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("t", TIMES),
        ("Time (ms)", [100, 600, 1350, 2100]),
        ("time_us", [0, 5e5, 1.25e6, 2e6]),
        ("ElapsedTime [min]", np.divide(TIMES, 60)),
        ("Zeit / h", np.divide(TIMES, 3600)),
        ("Seconds", np.add(TIMES, -3)),
        ("timestamp", np.add(TIMES, 1717171717)),
        ("timestamp", np.add(TIMES, 1717171717) * 1000),
        ("Time", ["14:03:27.1250000", "14:03:27.625", "14:03:28.3750000", "14:03:29.125"]),
        ("Time", ["23:59:59", "23:59:59.5", "0:00:00.25", "00:00:01"]),
        ("Time", ["11:59:59 AM", "11:59:59.5 AM", "12:00:00.25 PM", "12:00:01 pm"]),
        ("Time", ["12:59:59 PM", "12:59:59.5 PM", "1:00:00.25 PM", "1:00:01 PM"]),
        ("Time", ["59:59.0", "59:59.5", "00:00.25", "00:01.0"]),
        ("Time", ["10:00:00:000", "10:00:00:500", "10:00:01:250", "10:00:02:000"]),
        ("Time", ["0 days 23:59:59", "0 days 23:59:59.5", "1 days 00:00:00.25", "1 days 00:00:01"]),
        ("Date/Time", ["1/2/24 23:59:59", "1/2/24 23:59:59.5", "2/2/24 0:00:00.25", "2/2/24 0:00:01"]),
        ("DateTime", ["1/2/2024 23:59:59", "1/2/2024 23:59:59.5", "1/3/2024 0:00:00.25", "1/3/2024 0:00:01"]),
        ("Date", [f"2024-03-31T0{at}" for at in ("0:59:59Z", "1:59:59.5+01", "3:00:00.25+02:00", "1:00:01")]),
    ],
)
def test_times_in_any_form_become_seconds(read, name, times):
    assert_as_written(read(f"{name},Efd,Vt", times))


def test_a_column_of_dates_counts_the_days(read):
    times = ["31.12.2023;08:00:00", "31.12.2023;08:00:00,5", "02.01.2024;08:00:00", "02.01.2024;09:00:00"]
    record = read("Unit 3\nTime;14:03\n\nDate;Time;EFD (V);Vt [kV]", times, row="{};{};{}")
    assert_as_written(record, [0, 0.5, 172_800, 176_400])
    assert (record.input_name, record.output_name) == ("EFD (V)", "Vt [kV]")


@pytest.mark.parametrize("units", ["min,V,kV", "[min],[V],[kV]", ",Field,Stator\nmin,V,kV"])
def test_a_row_of_units_gives_the_unit_of_time(read, units):
    assert_as_written(read(f"Time,Efd,Vt\n{units}", np.divide(TIMES, 60)))


def test_columns_go_by_number_and_the_unit_can_be_given(read):
    assert_as_written(read("", TIMES, names=("2", 3)))
    assert_as_written(read("Time (s),u (V),y (V)", TIMES, names=(2, 3)))
    assert_as_written(read("time u y", TIMES, names=(2, 3), row="{} {} {}"))
    assert_as_written(read("n,Efd,Vt", [0, 2, 5, 8], time="n", time_unit="0.25"))
    assert_as_written(
        read("Time,Efd,Vt", ["1:00", "1:01", "1:02", "1:04"], time_unit="min"), [0, 60, 120, 240]
    )
    assert_as_written(read("Time,Efd,Vt", 45_000 + np.divide(TIMES, 86_400), time_unit="d"))
    with pytest.warns(UserWarning, match="'cycles' is no known unit"):
        read("Time (cycles),Efd,Vt", TIMES)


def test_newest_first_and_missing_values(tmp_path):
    (path := tmp_path / "test.csv").write_text("time,u,y\n3,,9\n2,1,NaN\n,,5\n1,0,inf\n0,0,7\n9")
    record = read_step_record(path, "u", "y")
    expected = [[0, 1, 2, 3], [0, 0, 1, np.nan], [7, np.nan, np.nan, 9]]
    assert_allclose([record.times, record.input, record.output], expected)


def test_samples_are_spread_over_the_ticks_of_a_slow_clock():
    times = np.arange(3, 43) / 10
    with pytest.warns(UserWarning, match="spread evenly"):
        record = step_record(None, times, times, np.floor(times), None)
    assert_allclose(record.times, times - 0.3, atol=1e-12)


def test_data_frames_and_workbooks(tmp_path):
    stamps = pd.Timestamp("2024-05-31 23:59:59") + pd.to_timedelta(TIMES, "s")
    frame = pd.DataFrame({"Timestamp": stamps, "Efd": INPUT, "Vt": OUTPUT})
    frame.to_excel(tmp_path / "test.xlsx", index=False)
    assert_as_written(read_step_record(tmp_path / "test.xlsx", "efd", "vt"))
    assert_as_written(step_record(frame, "efd", "vt", None, None))
    assert_as_written(step_record(None, INPUT, OUTPUT, stamps.tz_localize("UTC"), None))


@pytest.mark.parametrize(
    ("header", "times", "options", "cause"),
    [
        ("Time,Efd,Vtt", TIMES, {}, "line 1: there is no column 'Vt' for the output. Did you mean 'Vtt'"),
        ("Time,Vt (V),Vt (pu)", TIMES, {"names": (1, "Vt")}, "columns 2 and 3 are all called"),
        ("Rise time,Efd,Vt", TIMES, {}, "name one with --time"),
        ("Time,Efd,Vt", TIMES, {"names": ("Vt", "vt")}, "three different columns"),
        ("Time,Efd,Vt", [], {}, "no samples"),
        ("Time,Efd,Vt", [0, 1, 0, 1], {}, "line 4: the time turns back by 1 s"),
        ("Time,Efd,Vt", [0, 1, "x2", 3], {}, "line 4: 'x2' in column 'Time'"),
        ("Time,Efd,Vt", ["1:00:00", "1:00:01", "1:00:02?", "7"], {}, "line 4: .* is not a clock time"),
        ("Time,Efd,Vt", ["1:00", "1:01"], {}, "seconds or in minutes"),
        ("Time,Efd,Vt", [45_000.5, 45_000.6], {}, "a spreadsheet's days"),
        ("Time,Efd,Vt", ["1/1/24 1:00", "soon 1:01"], {}, "'soon' is not a date"),
        ("Time,Efd,Vt", TIMES, {"time_unit": "weeks"}, "unknown time unit"),
        ("Time,Efd,Vt", TIMES, {"time_unit": 0}, "must be above 0"),
    ],
)
def test_what_cannot_be_read_names_its_cause(read, header, times, options, cause):
    with pytest.raises(InputError, match=cause):
        read(header, times, **options)
