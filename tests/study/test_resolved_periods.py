"""The chain against a plain simulation that steps through every period, and shares no code with it but the devices."""

import numba
import numpy as np
import pytest
import rainflow

import relialib as rl

FREQUENCY, LINK, SINK, COOLANT = 2000.0, 1100.0, (0.004, 8.0), 40.0
CONVERTER = {"topology": "two-level", "dc_voltage": LINK, "switching_frequency": FREQUENCY}
STUDY = rl.Study.parse(
    {
        "profile": {"ambient": COOLANT},
        "converter": CONVERTER,
        "devices": {"switch": "assumed-1700V-igbt", "diode": "assumed-1700V-diode"},
        "cooling": {"resistances": [SINK[0]], "time_constants": [SINK[1]]},
        "lifetime": {"line_cycles": True, "line_peaks": True, "residue": "half", "heating": "span"},
    }
)
NO_HEATING_TIME = rl.LESIT


@numba.njit
def heated(cold, hot, resistances, time_constants, step):
    """Return the first leg's IGBT and diode, from the loss at 25 and 150 °C in those of all three legs."""
    rises, sink, junctions = np.zeros((2, 3, 4)), 0.0, np.empty((2, cold.shape[2]))
    decay = np.exp(-step / time_constants)
    for sample in range(cold.shape[2]):
        total = 0.0
        for device in range(2):
            for leg in range(3):
                junction = COOLANT + sink + rises[device, leg].sum()
                low, high = cold[device, leg, sample], hot[device, leg, sample]
                loss = low + (junction - 25) / 125 * (high - low)
                for term in range(4):
                    own = decay[device, term]
                    rises[device, leg, term] = (
                        own * rises[device, leg, term] + (1 - own) * resistances[device, term] * loss
                    )
                total += 2 * loss
            junctions[device, sample] = COOLANT + sink + rises[device, 0].sum()
        sink += (SINK[0] * total - sink) * step / SINK[1]
    return junctions


def resolved(profile, substeps):
    """Return the time step, and the IGBT's and the diode's temperature. Each starts at the peak of its current.

    The profile is run three times, so that the heat sink is in its rhythm, and the last is returned. Like the
    chain's, that begins at the end of the first sample.
    """
    held = {name: np.repeat(values, substeps) for name, values in profile.channels.items()}
    step = profile.step / substeps
    turned = 2 * np.pi * step * (np.cumsum(held["frequency"] * (held["current"] > 0)) - held["frequency"] / 2)
    devices, losses = [STUDY.devices[role].device() for role in ("switch", "diode")], np.empty((2, 2, 3, len(turned)))
    for index, (device, sign) in enumerate(zip(devices, (1, -1), strict=True)):
        angle = turned + sign * np.pi / 2 + 2 * np.pi / 3 * np.arange(3)[:, None]
        current = np.maximum(sign * np.sqrt(2) * held["current"] * np.sin(angle), 0)
        duty = (1 + held["modulation"] * np.sin(angle + np.arccos(held["power_factor"]))) / 2
        for row, celsius in enumerate((25, 150)):
            switching = device.turn_on_energy(current, LINK, celsius) + device.turn_off_energy(current, LINK, celsius)
            losses[row, index] = duty * current * device.on_state_voltage(current, celsius) + FREQUENCY * switching
    networks = [np.array([getattr(one.network, name) for one in devices]) for name in ("resistances", "time_constants")]
    return step, heated(*np.tile(losses, 3), *networks, step)[:, substeps - 1 - len(turned) :]


def damage_of(temperature, step, model):
    """Miner's sum for a year, by the `rainflow` package."""
    turning = np.flatnonzero(np.diff(np.sign(np.diff(temperature)), prepend=9, append=9))
    swing, mean, count, first, last = np.array(list(rainflow.extract_cycles(temperature[turning]))).T
    heating = step * (turning[last.astype(int)] - turning[first.astype(int)])
    return (
        (count / model.cycles_to_failure(swing, mean - swing / 2, heating)).sum() * rl.YEAR / (step * len(temperature))
    )


def mission(lowest, highest, power_factor, seconds):
    """Return a synthetic load that wanders for some seconds at a time, from rest."""
    noise = np.random.default_rng(1).standard_normal(seconds + 4)
    level = (0.6 + 0.55 * np.convolve(noise, np.ones(5) / 5, "valid")).clip(0.05, 1)
    channels = {
        "current": np.append(0, 650 * level[1:]),
        "modulation": 0.3 + 0.6 * level,
        "power_factor": np.full(seconds, power_factor),
        "frequency": lowest + (highest - lowest) * level,
    }
    return rl.Profile(1.0, channels)


@pytest.mark.parametrize("power_factor", [0.9, -0.9], ids=["motoring", "generating"])
@pytest.mark.parametrize(
    ("lowest", "highest", "seconds", "substeps"),
    [(60, 200, 60, 10_000), (3, 12, 300, 1000), (0.5, 4, 300, 500), (0.05, 0.4, 300, 200)],
    ids=["fast", "slow", "either-side", "crawling"],
)
def test_damage_and_peak(lowest, highest, seconds, substeps, power_factor):
    profile = mission(lowest, highest, power_factor, seconds)
    step, junctions = resolved(profile, substeps)
    for part, temperature in zip(rl.simulate_stress(STUDY, profile).parts, junctions, strict=True):
        assert part.peak_temperature == pytest.approx(temperature.max(), abs=2), part.name
        # Two peaks that are nearly equal may change places, and with them a large cycle's heating time.
        for model, tolerance in ((rl.BAYERER, 0.15), (NO_HEATING_TIME, 0.1)):
            damage = sum(rl.miner_damage(cycles, model) for cycles in part.cycles.values())
            assert damage == pytest.approx(damage_of(temperature, step, model), rel=tolerance), (part.name, model.name)


def test_a_start_under_load_from_standstill():
    frequency = np.concatenate([np.zeros(6), np.linspace(0.3, 20, 14), np.full(10, 20.0)])
    current = np.concatenate([[0], np.full(19, 400.0), np.full(10, 100.0)])
    channels = {
        "current": current,
        "frequency": frequency,
        "modulation": frequency / 25,
        "power_factor": 0 * current + 0.95,
    }
    step, junctions = resolved(profile := rl.Profile(1.0, channels), 2000)
    means = rl.simulate_stress(STUDY.replace({"lifetime.line_peaks": False, "lifetime.line_cycles": False}), profile)
    for part, temperature in zip(rl.simulate_stress(STUDY, profile).parts, junctions, strict=True):
        assert part.peak_temperature == pytest.approx(temperature.max(), abs=2)
        assert part.peak_temperature > means[part.name].peak_temperature + 10
        damage = sum(rl.miner_damage(cycles, NO_HEATING_TIME) for cycles in part.cycles.values())
        assert damage == pytest.approx(damage_of(temperature, step, NO_HEATING_TIME), rel=0.1)
