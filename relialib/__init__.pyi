# The public interface. Editors read this file, and the package imports each name from it on first use.

from .analysis.campaign import fit_campaign as fit_campaign
from .analysis.design import (
    design_for as design_for,
    design_for_target as design_for_target,
    rank_candidates as rank_candidates,
)
from .analysis.plausible import plausible_life as plausible_life
from .analysis.robustness import (
    compare_models as compare_models,
    uncertainty_shares as uncertainty_shares,
    with_shared_coefficients as with_shared_coefficients,
)
from .analysis.sensitivity import life_slopes as life_slopes, sensitivities as sensitivities
from .analysis.stress_strength import ssam_lives as ssam_lives, ssam_wear_out as ssam_wear_out
from .analysis.summary import summary as summary, summary_text as summary_text
from .analysis.tolerances import tolerance_monte_carlo as tolerance_monte_carlo
from .base.errors import InputError as InputError
from .base.units import DAY as DAY, FIT as FIT, HOUR as HOUR, YEAR as YEAR
from .electrothermal.thermal.coupled import junction_temperatures as junction_temperatures
from .electrothermal.thermal.fitting import fit_foster as fit_foster, to_cauer as to_cauer
from .electrothermal.thermal.foster import Foster as Foster
from .electrothermal.topologies.dab.topology import DualActiveBridge as DualActiveBridge
from .electrothermal.topologies.double_stage import DoubleStage as DoubleStage
from .electrothermal.topologies.npc.topology import Npc as Npc
from .electrothermal.topologies.two_level import TwoLevel as TwoLevel
from .io.devices.loading import load_device as load_device
from .io.profiles.reading import read_profile as read_profile
from .mission.loads.ups import UpsLoad as UpsLoad
from .mission.machine import PmMachine as PmMachine
from .mission.profile import Profile as Profile
from .mission.pv import PvArray as PvArray
from .mission.refinement import refine_irradiance as refine_irradiance
from .mission.turbine import WindTurbine as WindTurbine
from .mission.vehicle import Vehicle as Vehicle, load_cycle as load_cycle
from .mission.weather import load_weather as load_weather, load_wind as load_wind
from .reliability.availability import age_at_unavailability as age_at_unavailability, unavailability as unavailability
from .reliability.distributions import (
    Empirical as Empirical,
    Exponential as Exponential,
    Lognormal as Lognormal,
    Normal as Normal,
    Weibull as Weibull,
)
from .reliability.fides import FidesPart as FidesPart, Phase as Phase, fides_rates as fides_rates
from .reliability.fitting import (
    fit_lognormal as fit_lognormal,
    fit_weibull as fit_weibull,
    goodness_of_fit as goodness_of_fit,
)
from .reliability.model_fitting import fit_lifetime_model as fit_lifetime_model
from .reliability.monte_carlo import monte_carlo as monte_carlo
from .reliability.systems import KOutOfN as KOutOfN, Parallel as Parallel, Series as Series
from .reporting.report.writing import write_report as write_report
from .reporting.sweep.folder import read_sweep as read_sweep
from .reporting.sweep.running import sweep as sweep
from .study.assessment import assess as assess, simulate_stress as simulate_stress
from .study.file.loading import load_case as load_case, load_study as load_study
from .study.file.schema import Study as Study
from .study.shared_work import SharedWork as SharedWork
from .wearout.capacitor import CapacitorLife as CapacitorLife
from .wearout.cycles import Cycles as Cycles
from .wearout.damage import (
    StaticCycle as StaticCycle,
    cycle_damage as cycle_damage,
    miner_damage as miner_damage,
    static_equivalent as static_equivalent,
)
from .wearout.extrapolation import extrapolation as extrapolation
from .wearout.lifetime import LifetimeModel as LifetimeModel, TestedRange as TestedRange
from .wearout.models import published_models as published_models
from .wearout.models.bayerer import BAYERER as BAYERER, REIGOSA as REIGOSA
from .wearout.models.lesit import LESIT as LESIT
from .wearout.models.peyghami import PEYGHAMI as PEYGHAMI
from .wearout.models.semikron import (
    SEMIKRON_BASEPLATE as SEMIKRON_BASEPLATE,
    SEMIKRON_NO_BASEPLATE as SEMIKRON_NO_BASEPLATE,
    SEMIKRON_SINTERED as SEMIKRON_SINTERED,
)
from .wearout.models.skim63 import SKIM63 as SKIM63
from .wearout.models.song import SONG as SONG
from .wearout.rainflow import Counting as Counting, RainflowCounter as RainflowCounter, count_cycles as count_cycles

__version__: str
