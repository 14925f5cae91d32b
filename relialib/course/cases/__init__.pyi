# The names that notebooks import from here. Each is loaded on first use.

from . import (
    bond_wire as bond_wire,
    dab as dab,
    dab_cooling as dab_cooling,
    dab_findings as dab_findings,
    novak as novak,
    pv_2l as pv_2l,
    pv_double_stage as pv_double_stage,
    ups_npc as ups_npc,
)
from .calibration import calibrate as calibrate
from .scorecard import published as published, score as score
