from wildtune.datasets import synthetic_clip


def test_the_synthetic_clip_depends_on_its_seed_alone():
    first, again, other = (synthetic_clip(seed=seed) for seed in (1, 1, 2))
    assert (next(first.frames()) == next(again.frames())).all()
    assert (first.truth == again.truth).all() and (first.truth != other.truth).any()
