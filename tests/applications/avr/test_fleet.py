"""Screening every unit of a case."""

import pytest

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

KINDS = {
    (1, "1"): ("ESST4B", 12.18, 2.956),
    (1, "2"): ("ESST4B", 12.23, 4.252),
    (2, "G1"): ("EXPIC1", 11.80, 2.909),
    (3, "1"): ("EXAC2", 5.41, 2.795),
    (4, "1"): ("SCRX", 11.29, 3.484),
    (5, "1"): ("ESDC1A", 21.59, 2.444),
    (6, "1"): ("IEEET1", 11.63, 2.508),
    (7, "1"): ("EXST1", 6.41, 2.233),
    (8, "1"): ("EXAC1", 7.88, 2.015),
    (9, "1"): ("ESAC6A", 44.64, 2.551),
    (10, "1"): ("AC8B", 29.26, 17.60),
    (11, "1"): ("ESAC8B", 15.03, 1.312),
    (12, "1"): ("AC7B", 2.11, 0.515),
}


def figures(exciter, metrics):
    return exciter, pytest.approx(metrics.overshoot, abs=0.02), pytest.approx(metrics.settling_time, rel=2e-3)


def test_known_step_figures(data):
    screening = avr.screen(data / "avr/dyr/kinds.dyr")
    assert {(unit.bus, unit.id): figures(unit.exciter, unit.metrics) for unit in screening.units} == KINDS
    assert [each.bus for each in screening.skipped] == [20, 21, 22, 23]
    metrics = avr.check(plant=data / "avr/dyr/ieee300.dyr", bus=10003).metrics
    assert figures("ESST1A", metrics) == ("ESST1A", 10.08, 1.197)


def test_worst_come_first_with_their_findings(case):
    screening = avr.screen(case("SEXS", "SEXS K=5 TATB=.3 TB=40", "IEEET1 KF=0", "SEXS K=900 TATB=.02"))
    found = [(unit.bus, unit.findings) for unit in screening.units]
    assert found[0] == (3, ("unstable",)) and found[-1] == (1, ())
    assert dict(found[1:3]) == {2: ("slow",), 4: ("rings",)}
    assert not screening.success


def test_each_unit_that_is_skipped_has_its_reason(case):
    path = case(*["SEXS"] * 7)
    lines = path.read_text().splitlines()
    lines[3], lines[4] = "", ""
    lines[7] = "4 'SEXS' 1 0.1 10 /"
    lines[9] = "5 'ST6B' 1 0.1 10 /"
    lines[11] = lines[11].replace("130.0", "1x0")
    lines[12] = "7 'GENCLS' 1 3 0 /"
    path.write_text("\n".join(lines))
    screening = avr.screen(path)
    reasons = {each.bus: each.reason for each in screening.skipped}
    assert [unit.bus for unit in screening.units] == [1] and screening.success
    expected = ["no exciter", "no machine", "2 of its 6 values", "ST6B", "1x0", "GENCLS"]
    assert all(text in reasons[bus] for bus, text in enumerate(expected, 2)), reasons
