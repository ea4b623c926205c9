"""Units with odd values get a verdict, a warning or an error that names the cause."""

import pytest

from wildtune import InputError
from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

LOAD = {"grid_reactance": 0.4}


@pytest.mark.parametrize(
    ("records", "options", "cause"),
    [
        (["SEXS K=-100"], {}, "unstable"),
        (["SEXS K=-0.5"], {}, "does not follow"),
        (["EXST1 KA=1e-6"], {}, "does not follow"),
        (["SEXS EMAX=1"], {}, "passed at rest"),
        (["AC8B VFEMAX=1"], {}, "passed at rest"),
        (["IEEET1 KE=-.2 VRMIN=0"], {}, "passed at rest"),
        (["IEEET1 KE=-.05 KF=0 KA=20"], {}, "does not settle"),
        (["SEXS"], {"grid_reactance": 1, "reactive_power": 1.5}, "drifts out of step"),
        (["SEXS", "GENROU H=.3"], {"grid_reactance": 0.1, "min_damping": 40}, "damping on load is"),
    ],
    ids=str,
)
def test_unit_that_does_not_regulate_is_no_success(unit, records, options, cause):
    design = avr.check(plant=unit(*records).path, bus=1, **options)
    assert not design.success and cause in design.message


@pytest.mark.parametrize(
    ("records", "options", "cause"),
    [
        (["SEXS K=0"], {}, "no steady state"),
        (["ESST4B KP=0 KI=0"], {}, "KP is 0"),
        (["SEXS TE=-.1"], {}, "TE is negative"),
        (["SEXS", "GENROU XD1=.15"], {}, "leakage reactance"),
        (["SEXS", "GENROU XD=.15"], LOAD, "leakage reactance"),
        (["SEXS", "GENROU H=0"], LOAD, "inertia"),
        (["SEXS", "GENROU", "IEEEST MODE=6"], LOAD, "input 6 is not modelled"),
        (["SEXS", "GENROU", "PSS2A REMOTE1=9"], LOAD, "another bus"),
    ],
    ids=str,
)
def test_values_that_give_no_model_are_named(unit, records, options, cause):
    with pytest.raises(InputError, match=cause):
        avr.check(plant=unit(*records).path, bus=1, **options)


@pytest.mark.parametrize(
    ("records", "options", "warning"),
    [
        (["SEXS EMIN=5 EMAX=-5"], {}, "EMAX is below its EMIN"),
        (["IEEET1 SE1=.9 SE2=.1"], {}, "saturation does not rise"),
        (["SEXS", "GENROE S10=.4 S12=.1"], {}, "saturation does not rise"),
        (["SEXS"], LOAD, "past a limit"),
    ],
    ids=str,
)
def test_doubtful_values_are_warned_of(unit, records, options, warning):
    assert warning in " ".join(avr.check(plant=unit(*records).path, bus=1, **options).warnings)


def test_limits_given_as_zeros_do_not_limit(unit):
    zeros, wide = (avr.check(plant=unit(f"SEXS EMIN={-edge} EMAX={edge}").path, bus=1) for edge in (0, 999))
    assert len(zeros.steps) == 4
    assert [step.cost for step in zeros.steps] == pytest.approx([step.cost for step in wide.steps], rel=1e-3)


@pytest.mark.parametrize("exciter", ["SEXS K=-100 EMAX=6", "AC8B KIR=-5", "IEEET1 KF=0"])
def test_unstable_unit_is_retuned(unit, exciter):
    assert avr.tune(unit(exciter).path, bus=1, max_evals=400, seed=0).success


def test_tuning_on_open_circuit_warns_of_harm_on_load(unit):
    path = unit("EXST1 VRMAX=7 VRMIN=-6").path
    design = avr.tune(path, bus=1, max_evals=400, seed=0)
    damping = avr.check(design.gains, path, bus=1, **LOAD).metrics.damping
    assert damping < 3 and f"the damping is {damping:.1f}%" in " ".join(design.warnings)
