"""Where a run's samples come from. Each source turns a stretch of a profile into losses or into temperatures.

| Source | Profile | Enters the chain at |
|---|---|---|
| `converter.ConverterSource`, with a load from `electrical`, `drive` or `wind` | A load | Operating points |
| `given.GivenSource` | Losses or junction temperatures | The thermal networks, or the counting |
"""
