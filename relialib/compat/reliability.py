"""What `relialib.reliability` had in a release, and the library itself does not use."""

# Standard deviations, from Bayerer et al., CIPS 2008: the scatter of its tests in ln N, and its intervals of β1, β2
# and β3, taken as 95 % ones.
BORROWED = {"level": 0.32, "swing": 0.281 / 1.96, "temperature": 269.197 / 1.96, "heating": 0.099 / 1.96}
