"""The three-level NPC inverter with its LC filter and split DC link, simulated switch by switch.

The switches are ideal here. Their losses are small beside the load, and are counted afterwards from the waveforms.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.linalg import expm

from relialib.base.compiled import kernel
from relialib.base.units import FloatArray

# A leg's level is 1 at the upper rail, 0 at the midpoint and −1 at the lower rail.
STATES = np.array(list(product((0.0, 1.0, -1.0), repeat=3)))
PHASE_SHIFTS = np.array([0.0, -2 * np.pi / 3, 2 * np.pi / 3])
RELUCTANCE = 1e-6  # V² a commutation; of states that cost the same, the nearest is taken


@dataclass(frozen=True)
class Circuit:
    """The inverter at one load. A phasor X stands for Im(X · exp(jθ)), with the output voltage along the real axis."""

    dc_voltage: float  # V
    dc_capacitance: float  # F in each half
    inductance: float  # H
    capacitance: float  # F
    line_frequency: float  # Hz
    voltage: float  # V, the wanted peak of a phase
    load_current: complex  # A, peak
    inductor_current: complex  # A, peak, in the steady state


@dataclass(frozen=True, eq=False)
class Waveforms:
    """Whole line periods, with a row for the start of each step and a column for each phase."""

    step: float  # s
    angle: FloatArray  # rad, of each phase's wanted voltage
    level: FloatArray  # held through the step
    current: FloatArray  # A out of each leg
    voltage: FloatArray  # V across each phase of the load
    imbalance: FloatArray  # V, the upper half of the DC link less the lower; one column

    @property
    def time(self) -> FloatArray:
        """The start of each step [s]."""
        return self.step * np.arange(len(self.level), dtype=float)

    @property
    def fundamental(self) -> complex:
        """The phasor of the output voltage [V, peak]."""
        return complex(2j * np.mean(self.voltage * np.exp(-1j * self.angle)))

    @property
    def distortion(self) -> float:
        """The RMS of all else in the output voltage, as a share of the fundamental's."""
        rest = self.voltage - np.imag(self.fundamental * np.exp(1j * self.angle))
        return float(np.sqrt(2 * np.mean(rest**2)) / abs(self.fundamental))

    @property
    def switching_frequency(self) -> float:
        """The carrier frequency [Hz] at which PWM would change a leg's level as often."""
        return float(abs(np.diff(self.level, axis=0)).mean() / (2 * self.step))


def simulate_switching(
    circuit: Circuit,
    step: float,
    angle: FloatArray,
    *,
    levels: FloatArray | None = None,
    weights: tuple[float, float, float] = (0.0, 0.0, 0.0),
    settling: int = 0,
) -> Waveforms:
    """Return the waveforms from the sinusoidal steady state on, without the first `settling` steps.

    angle: of each phase at the start of each step [rad].
    levels: of each leg in each step. Without them, predictive control chooses by the weights of the voltage's slope,
        the DC link's balance and the switched current.
    """
    # A resistor takes the active current. What no resistor can take, reactive or fed back, flows in a current source.
    conductance = max(circuit.load_current.real, 0) / circuit.voltage
    source, turn = circuit.load_current - conductance * circuit.voltage, 2 * np.pi * circuit.line_frequency * step
    rates = np.zeros((4, 4))  # of current and voltage, from these two, the leg's voltage and the source's current
    rates[0], rates[1] = np.array([0, -1, 1, 0]) / circuit.inductance, [1, -conductance, 0, -1]
    rates[1] /= circuit.capacitance
    now = np.exp(1j * angle)
    ahead = now * np.exp(1j * turn)
    level = np.zeros_like(angle) if levels is None else np.array(levels, dtype=float)
    current, voltage, imbalance = np.zeros_like(angle), np.zeros_like(angle), np.zeros(len(angle))
    current[0], voltage[0] = np.imag(circuit.inductor_current * now[0]), circuit.voltage * now[0].imag
    _step_through(
        expm(rates * step)[:2].copy(),
        (circuit.dc_voltage, step / circuit.dc_capacitance, step / circuit.capacitance, conductance),
        np.imag(source * now * np.exp(0.5j * turn)).copy(),
        circuit.voltage * ahead.imag,
        np.imag(circuit.inductor_current * ahead).copy(),
        np.array(weights if levels is None else [], dtype=float),
        *(level, current, voltage, imbalance),
    )
    return Waveforms(step, *(series[settling:] for series in (angle, level, current, voltage, imbalance)))


@kernel
def _step_through(
    transition: FloatArray,
    constants: tuple[float, float, float, float],
    source: FloatArray,
    wanted_voltage: FloatArray,
    wanted_current: FloatArray,
    weights: FloatArray,
    level: FloatArray,
    current: FloatArray,
    voltage: FloatArray,
    imbalance: FloatArray,
) -> None:
    """Fill in the waveforms. Each step predicts where every candidate state leads, and takes the cheapest.

    With no weights, the only candidate is the step's row of `level`. The wanted values are for each step's end.
    """
    dc_voltage, link_gain, filter_gain, conductance = constants
    legs, ends = np.empty(3), np.empty((2, 3))
    for now in range(len(level)):
        cheapest = np.inf
        for candidate in range(len(STATES) if len(weights) else 1):
            for phase in range(3):
                legs[phase] = STATES[candidate, phase] if len(weights) else level[now, phase]
            # The load's star point floats, so only the legs' differences from their mean drive it.
            mean, mean_size = (legs[0] + legs[1] + legs[2]) / 3, (abs(legs[0]) + abs(legs[1]) + abs(legs[2])) / 3
            drift, error, slope, switched, changes = imbalance[now], 0.0, 0.0, 0.0, 0.0
            for phase in range(3):
                drive = (dc_voltage * (legs[phase] - mean) + imbalance[now] * (abs(legs[phase]) - mean_size)) / 2
                for row in range(2):
                    free = transition[row, 0] * current[now, phase] + transition[row, 1] * voltage[now, phase]
                    ends[row, phase] = free + transition[row, 2] * drive + transition[row, 3] * source[now, phase]
                drift += link_gain * (1 - abs(legs[phase])) * (current[now, phase] + ends[0, phase]) / 2
                miss, change = ends[1, phase] - wanted_voltage[now, phase], abs(legs[phase] - level[now - 1, phase])
                error += miss**2
                slope += (filter_gain * (ends[0, phase] - wanted_current[now, phase] - conductance * miss)) ** 2
                switched += change * abs(current[now, phase])
                changes += change
            cost = error + RELUCTANCE * changes
            if len(weights):
                cost += weights[0] * slope + weights[1] * drift**2 + weights[2] * switched
            if cost < cheapest - RELUCTANCE / 100:  # The margin keeps rounding from deciding a tie.
                cheapest = cost
                for phase in range(3):
                    level[now, phase] = legs[phase]
                    if now + 1 < len(level):
                        current[now + 1, phase], voltage[now + 1, phase] = ends[0, phase], ends[1, phase]
                        imbalance[now + 1] = drift
