import pandas as pd
import pytest

from wildtune import InputError
from wildtune.applications import gaze

SCREEN = gaze.Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)


def recording(error, lost=0):
    rows = [f"{10 * n},{'' if n < lost else 960 + error},540,960,540\n" for n in range(10)]
    return "time,x,y,target_x,target_y\n" + "".join(rows)


@pytest.fixture
def study(tmp_path):
    files = {
        "good.csv": recording(10, lost=2),
        "day 2/inaccurate.csv": recording(50),
        "lossy.csv": recording(10, lost=3),
        "damaged.csv": recording(10).replace("970", "97o"),
        "timed.csv": "time,x,y\n0,970,540\n10,970,540\n",
        "timed_targets.csv": "onset,x,y\n0,960,540\n",
        "link.asc": "START\t1 LEFT\n1\t960.0\t540.0\t9.0\t...\n",
        "layout.csv": "onset,x,y\n0,960,540\n",
        "participants.tsv": "id\tage\np1\t30\n",
        "good-corrected.csv": recording(0),
        ".hidden.csv": recording(0),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_recordings_beyond_the_usual_limits_are_marked_and_none_is_dropped(study):
    found = gaze.study_quality(study, screen=SCREEN)
    reasons = {row.recording: row.reason for row in found.recordings}
    assert reasons.pop("damaged.csv").startswith("line 2: '97o'")
    assert reasons == {
        "day 2/inaccurate.csv": "accuracy over 1",
        "good.csv": "",
        "link.asc": "",
        "lossy.csv": "data loss over 20%",
        "timed.csv": "",
    }
    assert found.recordings[-1].measures.accuracy == pytest.approx(0.2424, abs=1e-4)
    assert list(found.skipped) == ["layout.csv", "participants.tsv"]
    assert "3 of 6 recordings" in str(found) and "not be judged in 1 of 5" in found._repr_html_()


def test_the_limits_can_be_set_and_serve_only_their_own_units(study):
    (study / "fractions.csv").write_text("x,y,target_x,target_y\n0.9,0.5,0.5,0.5\n")
    gaze.study_quality(study, max_accuracy=60, max_data_loss=10).save(study / "quality.csv")
    table = pd.read_csv(study / "quality.csv", index_col="recording")
    assert table.index[table["excluded"]].tolist() == ["damaged.csv", "good.csv", "lossy.csv"]
    assert table["notes"]["fractions.csv"] == "accuracy is not judged, since the limit is in pixels"


def test_files_of_several_people_stand_beside_files_of_one(study):
    (study / "two.csv").write_text("x,y,subject\n500,400,a\n,,b\n")
    found = gaze.study_quality([study / "two.csv", study / "good.csv"], by="subject")
    assert [(row.person, row.excluded) for row in found.recordings] == [
        ("a", False),
        ("b", True),
        (None, False),
    ]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("absent", {}, "no such file"),
        ("damaged.csv", {}, "no recording could be measured.*97o"),
        ("", {"max_accuracy": -1}, "max_accuracy must be at least 0"),
        ("", {"units": "feet"}, "^unknown units"),
    ],
)
def test_refusals_name_the_cause(study, name, options, cause):
    with pytest.raises(InputError, match=cause):
        gaze.study_quality(study / name, **options)
