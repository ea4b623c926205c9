import pytest

from wildtune.applications.engineering import demo


@pytest.mark.slow
def test_the_demo_leaves_a_picture_and_gives_the_verdict(tmp_path):
    assert demo(tmp_path, seed=0).count("significantly") >= 1
    assert (tmp_path / "compare.png").read_bytes()[1:4] == b"PNG"
    assert (tmp_path / "compare" / "report.html").exists()
