import contextlib
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError, datasets
from wildtune.applications import avr
from wildtune.datasets._avr._model_file import _READERS, Model, read_model

FROZEN = Path(__file__).with_name("avr_model_v1.toml")
TEXT = FROZEN.read_text("utf-8")


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (path := tmp_path / "model.toml").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return path

    return save


def test_frozen_version_1_file():
    assert read_model(FROZEN) == Model(
        "Unit 3, Süd",
        {
            "format_version": 1, "delay": 0.005, "voltage": 1.02,
            "amplifier.gain": 2, "amplifier.numerator": (0.5, 1), "amplifier.denominator": (0.01, 0.7, 1),
            "exciter.time_constant": 1.2, "exciter.ke": 1, "exciter.kd": 1.1, "exciter.kc": 0.55,
            "exciter.saturation": ((6.5, 0.3), (9, 3)),
            "generator.time_constant": 6, "sensor.time_constant": 0.02,
            "limits.regulator": (0, 35), "limits.anti_windup": False,
        },
        ranges={"generator.time_constant": (4.5, 8)},
        present={"kp": 20, "ti": 8, "td": 0.25, "tf": 0.02},
        specifications={"max_overshoot": 10},
    )  # fmt: skip


def test_built_in_models_are_listed_and_read():
    models = datasets.avr_models()
    assert set(models) == {"standard", "ac8b"}
    assert all(read_model(name.upper()).name == title for name, title in models.items())


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n\r\n"),
        "Excitation data, March\n\n" + TEXT,
        re.sub(r"(?m)^(?!name).*", lambda line: line[0].upper(), TEXT),
        re.sub(r"(?<=\d)\.(?=\d)", ",", re.sub(r"(?<=[\d\]]), (?=[\d\[])", "; ", TEXT)),
        TEXT.replace("0.", ".").replace("= 6\n", '= "6"\n'),
    ],
    ids=["mark", "utf-16", "code page", "blank rows", "title", "capitals", "decimal commas", "loose numbers"],
)
def test_file_as_people_save_it(saved, content):
    assert read_model(saved(content)) == read_model(FROZEN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time_constant = 6", "time_constnat = 6", "line 20: unknown .* Did you mean 'time_constant'"),
        ("time_constant = 6", "time_constant = -6", "line 20: generator.time_constant cannot be negative"),
        ("time_constant = 6", "time_constant = 6,000", "line 20: 6,000 is ambiguous"),
        ("time_constant = 6", "time_constant = nan", "line 20: .* finite"),
        ("time_constant = 6", "time_constant = 6 s", "line 20: this is not valid TOML"),
        ("time_constant = 6", "delay = 6", "line 20: delay belongs at the top"),
        ("[sensor]", "[senser]", "Did you mean 'sensor'"),
        ("[0.5, 1]", "[1, 1, 1, 1]", "line 9: .* improper"),
        ("[0.01, 0.7, 1]", str([1] * 40), "limit of 30"),
        ("gain = 2", "gain = 0", "cannot be zero"),
        ("gain = 2", "time_constant = 2", "has polynomials"),
        ("[4.5, 8]", "[8, 4.5]", "line 26: .* reversed"),
        ("[4.5, 8]", "[4,5, 8]", "ambiguous"),
        ("format_version = 1", "format_version = 2", "newer"),
        (TEXT, "exciter.numerator = [2]\nranges.exciter.ke = [0, 1]", "cannot have a numerator"),
        (TEXT, "", "there is no block"),
        (TEXT, TEXT * 100, "limit of 20,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_mistake_is_named_with_its_line(saved, old, new, message):
    with pytest.raises(InputError, match=f"model.toml.*{message}"):
        read_model(saved(TEXT.replace(old, new)))


def test_too_many_ranges(saved):
    keys = [key for key in _READERS if key.startswith("ranges.")]
    text = "".join(f"{key.removeprefix('ranges.')} = 1\n{key} = [1, 2]\n" for key in keys)
    with pytest.raises(InputError, match=r"limit of 10 \(1,024 corners\)"):
        read_model(saved(text))


@given(st.binary(max_size=40), st.integers(0, len(TEXT)), st.booleans())
def test_any_bytes_give_a_model_or_our_error(saved, noise, place, alone):
    clean = b"" if alone else TEXT.encode()
    with contextlib.suppress(InputError):
        assert isinstance(read_model(saved(clean[:place] + noise + clean[place:])), Model)


numbers = st.sampled_from([0, 1, -1, 0.02, 6, 1e-300, 1e99]) | st.floats()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    st.dictionaries(st.sampled_from(list(_READERS)), numbers | st.lists(numbers, max_size=3), max_size=3),
    st.sampled_from([None, 0.05]),
)
def test_any_values_give_a_design_or_our_error(saved, values, step):
    path = saved(
        "".join(f"{key} = {value}\n" for key, value in ({"generator.time_constant": 1} | values).items())
    )
    with contextlib.suppress(InputError):
        design = avr.check([1, 1], path, step=step)
        assert design.metrics.stable or not design.success
