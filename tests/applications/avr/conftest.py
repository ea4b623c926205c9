"""Synthetic units, whose values have the names and the order of PSS/E's fields."""

from types import SimpleNamespace

import pytest

_ROUND = (
    "TD1=6.8 TD2=.04 TQ1=.7 TQ2=.06 H=3.8 D=.5 XD=1.85 XQ=1.7 XD1=.29 XQ1=.48 X2=.21 XL=.15 S10=.11 S12=.42"
)
_STATIC = "TATB=.15 TB=8 K=130 TE=.04 EMIN=-1 EMAX=1.9"
_DC = "TR=.02 KA=55 TA=.06 TB=.3 TC=.4 VRMAX=2.6 VRMIN=-1 KE=1 TE=.6 KF=.07 TF=1.1 SWITCH=0"
_AC = "TE=.7 KF=.03 TF=1.1 KC=.22 KD=.4 KE=1"
_PID = "TR=.02 KPR=45 KIR=14 KDR=12 TDR=.04"
_SAT = "E1=1.4 SE1=.05 E2=2.6 SE2=.4"
RECORDS = {
    "GENROU": _ROUND,
    "GENROE": _ROUND,
    "GENSAL": "TD1=5.6 TD2=.05 TQ2=.08 H=3 D=0 XD=1.15 XQ=.72 XD1=.34 X2=.23 XL=.14 S10=.15 S12=.5",
    "SEXS": _STATIC,
    "SCRX": f"{_STATIC} CSWITCH=0 RCRFD=0",
    "EXST1": "TR=.02 VIMAX=.04 VIMIN=-.03 TC=1.1 TB=7 KA=180 TA=.03 VRMAX=2 VRMIN=-1 KC=.1 KF=.002 TF=.9",
    "ESST1A": "UEL=1 VOS=1 TR=.02 VIMAX=.04 VIMIN=-.03 TC=1.1 TB=7 TC1=.08 TB1=.05 KA=180 TA=.03 VAMAX=2.4 "
    "VAMIN=.4 VRMAX=2 VRMIN=-1 KC=.1 KF=.002 TF=.9 KLR=0 ILR=3",
    "ESST4B": "TR=.02 KPR=14 KIR=8 VRMAX=1.5 VRMIN=-1 TA=.02 KPM=.7 KIM=3 VMMAX=9 VMMIN=-9 KG=.8 KP=5.2 "
    "KI=1.1 VBMAX=9 KC=.14 XL=.09 THETAP=12",
    "ESST3A": "TR=.02 VIMAX=.2 VIMIN=-.2 KM=7 TC=1 TB=8 KA=190 TA=.03 VRMAX=2 VRMIN=-2 KG=1 KP=4.4 KI=3.1 "
    "VBMAX=9 KC=.9 XL=.1 VGMAX=6 THETAP=15 TM=.4 VMMAX=2 VMMIN=0",
    "EXPIC1": "TR=.02 KA=1.5 TA1=2.5 VR1=1 VR2=-1 TA2=.02 TA3=.3 TA4=.2 VRMAX=1 VRMIN=-1 KF=.02 TF1=.8 "
    f"TF2=.1 EFDMAX=7 EFDMIN=0 KE=1 TE=.15 {_SAT} KP=5.5 KI=.8 KC=.08",
    **dict.fromkeys(["ESDC1A", "ESDC2A", "IEEEX1", "EXDC1", "EXDC2"], f"{_DC} {_SAT}"),
    "IEEET1": f"TR=.02 KA=250 TA=.04 VRMAX=4 VRMIN=-2 KE=1 TE=.6 KF=.04 TF=1.1 SWITCH=0 {_SAT}",
    "IEEET2": f"TR=.02 KA=250 TA=.04 VRMAX=3 VRMIN=-2 KE=1 TE=.6 KF=.04 TF1=1.1 TF2=.5 {_SAT}",
    "EXAC1": f"TR=.02 TB=.3 TC=.4 KA=350 TA=.02 VRMAX=5 VRMIN=-2 {_AC} {_SAT}",
    "ESAC1A": f"TR=.02 TB=.3 TC=.4 KA=350 TA=.02 VAMAX=7 VAMIN=-1 {_AC} {_SAT} VRMAX=5 VRMIN=-2",
    "EXAC2": "TR=.02 TB=.9 TC=1 KA=300 TA=.02 VAMAX=6 VAMIN=-6 KB=9 VRMAX=12 VRMIN=-9 TE=.7 KL=4 KH=.8 "
    f"KF=.04 TF=1.1 KC=.12 KD=.9 KE=1 VLR=12 {_SAT}",
    "ESAC6A": "TR=.02 KA=420 TA=18 TK=2.6 TB=.12 TC=.8 VAMAX=12 VAMIN=-12 VRMAX=11 VRMIN=-11 TE=1 VFELIM=19 "
    f"KH=90 VHMAX=10 TH=.08 TJ=.02 KC=.17 KD=.9 KE=1 {_SAT}",
    "ESAC8B": f"{_PID} KA=1.2 TA=.02 VRMAX=11 VRMIN=0 TE=.8 KE=1 {_SAT}",
    "AC8B": f"{_PID} VPIDMAX=99 VPIDMIN=-99 KA=1.2 TA=.02 VRMAX=9 VRMIN=0 KC=.3 KD=.7 KE=1 TE=.8 VFEMAX=30 "
    f"VEMIN=0 {_SAT}",
    "AC7B": "TR=.02 KPR=11 KIR=5 KDR=.4 TDR=.05 VRMAX=6 VRMIN=-6 KPA=9 KIA=8 VAMAX=2 VAMIN=-2 KP=4.5 KL=10 "
    f"KF1=.25 KF2=.12 KF3=.003 TF3=1.2 KC=.2 KD=.5 KE=1 TE=1 VFEMAX=12 VEMIN=0 {_SAT}",
    "IEEEST": "MODE=1 REMOTE=0 A1=.02 A2=.0002 A3=.01 A4=0 A5=.005 A6=.0001 T1=.25 T2=.04 T3=.3 T4=.05 "
    "T5=4 T6=5 KS=9 LSMAX=.1 LSMIN=-.1 VCU=0 VCL=0",
    "PSS2A": "IC1=1 REMOTE1=0 IC2=3 REMOTE2=0 M=2 N=2 TW1=4 TW2=5 T6=.01 TW3=4 TW4=0 T7=5 KS2=.66 KS3=1 "
    "T8=.2 T9=.1 KS1=9 T1=.22 T2=.03 T3=.18 T4=.04 VSTMAX=.1 VSTMIN=-.1",
}  # fmt: skip


class Record(SimpleNamespace):
    """A model's values by name. A field that the model lacks is 0."""

    def __init__(self, text):
        """From a model's name and any values to change, such as ``SEXS TE=0``."""
        self.model, *changes = text.split()
        for name, value in (pair.split("=") for pair in [*RECORDS[self.model].split(), *changes]):
            setattr(self, name, float(value))

    def __getattr__(self, _):
        return 0.0

    def line(self, bus):
        model, *values = vars(self).values()
        return f"{bus} '{model}' 1 {' '.join(map(str, values))} /\n"


@pytest.fixture
def unit(tmp_path):
    """Writes a case with one unit at bus 1, and gives its `path` and its records."""

    def write(exciter, machine="GENROU", stabiliser=None):
        records = [text and Record(text) for text in (exciter, machine, stabiliser)]
        (path := tmp_path / "unit.dyr").write_text("".join(record.line(1) for record in records if record))
        return SimpleNamespace(
            path=path, **dict(zip(["exciter", "machine", "stabiliser"], records, strict=True))
        )

    return write


@pytest.fixture
def case(tmp_path):
    """Writes a case with a GENROU and each of these exciters at buses 1, 2 and so on."""

    def write(*exciters):
        lines = [
            Record(text).line(bus) for bus, exciter in enumerate(exciters, 1) for text in ("GENROU", exciter)
        ]
        (path := tmp_path / "case.dyr").write_text("".join(lines))
        return path

    return write
