"""Synchronous machines. Each reads its `field` voltage, and defines `IFD` and the stator's signals."""

from wildtune._support import InputError

from ._declaration import Device, Fields, declare
from ._diagram import Diagram, Value, Variable, root, state
from ._grid import Connection, OperatingPoint, open_circuit
from ._saturation import Saturation, power_law, quadratic

_ROUND = "TD0_PRIME TD0_SUB TQ0_PRIME TQ0_SUB H D XD XQ XD_PRIME XQ_PRIME XD_SUB XL S10 S12"
_SALIENT = "TD0_PRIME TD0_SUB TQ0_SUB H D XD XQ XD_PRIME XD_SUB XL S10 S12"


def draw_machine(s: Diagram, machine: Device, point: OperatingPoint | None, frequency: float) -> None:
    """On the grid at an operating point, or else on open circuit."""
    p = Fields(**machine.fields, grid=point and Connection(point, frequency, machine.fields["XQ"]))
    if point and p.H <= 0:
        raise InputError(f"on load the machine needs an inertia H above zero, not {p.H:g}")
    machine.declaration.draw(s, p)


@declare("GENROU", _ROUND)
def genrou(s: Diagram, p: Fields) -> None:
    _round_rotor(s, p, quadratic(1.0, p.S10, 1.2, p.S12))


@declare("GENROE", _ROUND)
def genroe(s: Diagram, p: Fields) -> None:
    _round_rotor(s, p, power_law(1.0, p.S10, 1.2, p.S12))


@declare("GENSAL", _SALIENT)
def gensal(s: Diagram, p: Fields) -> None:
    _d_axis(s, p, quadratic(1.0, p.S10, 1.2, p.S12)(s.Eq))
    if p.grid:
        s.psi_q = psi_q = Variable((p.XQ - p.XD_SUB) * p.grid.current.imag)
        state(psi_q, p.TQ0_SUB, (p.XQ - p.XD_SUB) * s.Iq - psi_q)
    _stator(s, p)


@declare("MACHINE", "XD XQ XD_PRIME TD0_PRIME H D")
def third_order(s: Diagram, p: Fields) -> None:
    """A model file's machine, which is drawn only on load."""
    eq = Variable(p.grid.voltage.imag + p.XD_PRIME * p.grid.current.real)
    p.grid.draw(s, 0.0, eq, p.XD_PRIME, p.XQ, p.H, p.D)
    s.IFD = eq + (p.XD - p.XD_PRIME) * s.Id
    state(eq, p.TD0_PRIME, s.field - s.IFD)


def _round_rotor(s: Diagram, p: Fields, saturation: Saturation) -> None:
    flux = root(s.psi_d**2 + s.psi_q**2) if p.grid else s.psi_d
    s.S = saturation(flux) / flux
    _d_axis(s, p, s.S * s.psi_d if p.grid else saturation(flux))
    if p.grid:
        if p.XD == p.XL:
            raise InputError(f"the machine's Xd equals its leakage reactance, {p.XL:g}")
        share, leak = _shares(p, p.XQ_PRIME)
        ed = Variable((p.XQ - p.XQ_PRIME) * p.grid.current.imag)
        damper = Variable((p.XQ - p.XL) * p.grid.current.imag)
        lagging = ed - damper + (p.XQ_PRIME - p.XL) * s.Iq
        s.psi_q = share * ed + (1 - share) * damper
        saturated = s.S * s.psi_q * ((p.XQ - p.XL) / (p.XD - p.XL))
        state(damper, p.TQ0_SUB, lagging)
        state(ed, p.TQ0_PRIME, (p.XQ - p.XQ_PRIME) * (s.Iq - leak * lagging) - ed - saturated)
    _stator(s, p)


def _d_axis(s: Diagram, p: Fields, saturated: Value) -> None:
    voltage, current = (p.grid.voltage.imag, p.grid.current.real) if p.grid else (1.0, 0.0)
    share, leak = _shares(p, p.XD_PRIME)
    s.Eq = eq = Variable(voltage + p.XD_PRIME * current)
    damper, load = Variable(voltage + p.XL * current), s.Id if p.grid else 0.0
    lagging = eq - damper - (p.XD_PRIME - p.XL) * load
    s.psi_d = share * eq + (1 - share) * damper
    s.IFD = eq + (p.XD - p.XD_PRIME) * (load + leak * lagging) + saturated
    state(damper, p.TD0_SUB, lagging)
    state(eq, p.TD0_PRIME, s.field - s.IFD)


def _shares(p: Fields, transient: float) -> tuple[float, float]:
    """The field's share in an axis's flux, and the damper's current for each unit by which it lags."""
    if transient == p.XD_SUB:
        return 1.0, 0.0
    if transient == p.XL:
        raise InputError(f"a transient reactance of the machine equals its leakage reactance, {p.XL:g}")
    share = (p.XD_SUB - p.XL) / (transient - p.XL)
    return share, (1 - share) / (transient - p.XL)


def _stator(s: Diagram, p: Fields) -> None:
    if p.grid:
        p.grid.draw(s, s.psi_q, s.psi_d, p.XD_SUB, p.XD_SUB, p.H, p.D)
    else:
        open_circuit(s, s.psi_d)
