import numpy as np
import pytest
from numpy.testing import assert_allclose

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import read_gaze

NINE = np.array([(x, y) for y in (140, 540, 940) for x in (260, 960, 1660)], dtype=float)


@pytest.fixture
def correction():
    """Person 1 looks 60 too far in both coordinates, and person 2 as much too short."""
    return gaze.fit(
        np.vstack([NINE + 60, NINE - 60]), np.vstack([NINE] * 2), by=[1] * 9 + [2] * 9, model="offset"
    )


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text)
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize("column", ["participant", "Subject", "subject_id", "Participant name", "subj_nr"])
@pytest.mark.parametrize("job", [gaze.fit, gaze.quality])
def test_several_people_are_never_pooled(table, column, job):
    path = table(f"x,y,target_x,target_y,task,{column}\n560,400,500,400,a,p1\n440,400,500,400,a,p2\n")
    for samples, options in ((path, {}), (read_gaze(path), {}), (path, {"by": "task"})):
        with pytest.raises(InputError, match=f"'{column}' names several people.* --by"):
            job(samples, **options)


def test_a_name_on_some_rows_only_is_one_person(table):
    assert gaze.quality(table("x,y,subject\n500,400,p1\n500,400,\n500,400,NA\n")).eyes["gaze"].samples == 3


def test_alternating_rows_keep_their_own_clocks_and_eyes(table):
    rows = [
        f"{10 * n},500,{400 + n},500,400,a\n{9000 + 20 * n},900,{3 * n},,,b\n" for n in range(20) if n != 7
    ]
    with pytest.warns(UserWarning, match="b: the right eye was not recorded"):
        found = gaze.quality(read_gaze(table("t,lx,ly,rx,ry,subject\n" + "".join(rows))), by="Subject")
    assert [(own.eyes["left"].rms_s2s, own.eyes["left"].data_loss) for own in found.people.values()] == [
        (1, 5),
        (3, 5),
    ]
    assert list(found.people["b"].eyes) == ["left"]


def test_each_sample_gets_its_own_persons_correction_after_saving(correction, tmp_path):
    correction.save(tmp_path / "c.json")
    loaded = gaze.Correction.load(tmp_path / "c.json")
    assert_allclose(loaded.apply([(500, 400)] * 2, by=[2, 1]), [(560, 460), (440, 340)], atol=0.1)
    assert_allclose(loaded.people["2"].apply((500, 400)), loaded.apply((500, 400), by="2"))
    assert "participant" in str(loaded) and "<td>2</td>" in loaded._repr_html_()


def test_nobody_gets_anothers_correction(correction, table, tmp_path):
    with pytest.warns(UserWarning, match="no correction for participant '3'"):
        assert np.isnan(correction.apply([(500, 400)] * 2, by=[1, 3])).tolist() == [[False] * 2, [True] * 2]
    with pytest.raises(InputError, match="no correction for participant '3', only for '1', '2'"):
        correction.apply((500, 400), by="3")
    with pytest.raises(InputError, match="say whose"):
        correction.apply((500, 400))
    with pytest.raises(InputError, match="cannot find the column 'participant'"):
        correction.apply_file(table("x,y\n500,400\n"), tmp_path / "out.csv")
    with pytest.warns(UserWarning, match="all get one person's"):
        correction.people["1"].apply_file(table("x,y,subject\n500,400,1\n500,400,2\n"), tmp_path / "out.csv")
