"""Junction temperatures that were measured or simulated elsewhere."""

from dataclasses import dataclass

from relialib.mission.refinement import StreamedProfile
from relialib.study.sources.stretch import Source, Stretch, Surroundings


@dataclass(frozen=True, eq=False)
class GivenSource(Source):
    """Passes on a channel for each part."""

    stream: StreamedProfile
    surroundings: Surroundings
    junctions: dict[str, str]  # the channel of each part

    def between(self, begin: int, end: int) -> Stretch:
        channels = self.stream.repeating(begin, end)
        series = {name: values for name, values in channels.items() if name not in self.junctions.values()}
        temperature = {part: channels[channel] for part, channel in self.junctions.items()}
        knows_air = "ambient" in channels or self.surroundings.air is not None
        ambient = self.surroundings.temperatures(channels, begin, end)["ambient"] if knows_air else None
        return Stretch(begin, end, series, ambient, temperature=temperature)
