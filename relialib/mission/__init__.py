"""The mission profile: the load and the surroundings that a converter lives through.

`profile` holds it as evenly sampled channels. It comes from the shipped `weather`, from a generator in `loads`, or from
a user's file. `refinement` and `turbulence` put back the clouds and gusts that hourly means hide. `pv`, `turbine`,
`vehicle` and `machine` turn sunshine, wind or a drive cycle into the power or the current that the converter carries.
"""
