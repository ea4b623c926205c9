from wildtune.applications.engineering._demo import demo


def test_the_demo_leaves_a_picture_and_names_the_winner(tmp_path):
    assert demo(tmp_path, seed=0).startswith("sfs ranks first")
    assert (tmp_path / "compare.png").read_bytes()[1:4] == b"PNG"
    assert (tmp_path / "compare" / "report.html").exists()
