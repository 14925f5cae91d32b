# The names that notebooks import from here. Each is loaded on first use.

from .converter import Part as Part, Topology as Topology
from .legs import pwm_loss as pwm_loss
from .topologies.npc.losses import POSITIONS as POSITIONS, count_usage as count_usage, counted_loss as counted_loss
