"""From temperature to damage: rainflow counting, lifetime models and Miner's rule.

A power module is a stack of materials that expand differently, so each rise and fall of its temperature strains the
bond wires and the solder a little. Three steps turn a temperature into a life. Read their files in this order:

1. `rainflow` splits an irregular temperature into simple cycles, and returns them as a table (`cycles`).
2. A lifetime model (`lifetime`, and the published ones in `models`) says how many of each cycle a device survives.
3. `damage` adds up the shares of life that the cycles use. `extrapolation` says how much of that sum lies beyond the
   tests behind the model.

Capacitors age with time at temperature instead: see `capacitor`.
"""
