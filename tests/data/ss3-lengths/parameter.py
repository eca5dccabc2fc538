"""A line of parameters in a Stock Synthesis control file, with the lines of its variation in time."""

from dataclasses import dataclass, field


@dataclass
class Parameter:
    value: float
    low: float
    high: float
    phase: int = -1
    # The mean, the SD and Stock Synthesis's code for the type.
    prior: tuple = (0, 0, 0)
    # The block pattern and its effect, or the code of a trend.
    block_codes: tuple = (0, 0)
    block_lines: list = field(default_factory=list)
    environment_code: int = 0
    environment_lines: list = field(default_factory=list)
    # The link, the first and last years, and the phase.
    deviation_codes: tuple = (0, 0, 0, 0)
    deviation_lines: list = field(default_factory=list)

    def in_blocks(self, *values, pattern=1, effect=2):
        """Pattern 1 has two blocks, and pattern 2 has one. Under effect 2 the values replace the base value."""
        bounds = (self.low, self.high) if effect == 2 else (-20, 20)
        self.block_codes = (pattern, effect)
        self.block_lines = [Parameter(value, *bounds, phase=4) for value in values]
        return self

    def with_trend(self, final, year=2014, width=3):
        self.block_codes = (-2, 0)
        self.block_lines = [
            Parameter(final, self.low, self.high, 4),
            Parameter(year, 2005, 2020),
            Parameter(width, 1, 9),
        ]
        return self

    def with_environment(self, slope, link=1):
        self.environment_code = 100 * link + 1
        self.environment_lines = [Parameter(slope, -9, 9, 4)]
        return self

    def with_deviations(self, sd, link=1, years=(2010, 2017), correlation=0):
        self.deviation_codes = (link, *years, 4)
        self.deviation_lines = [Parameter(sd, 0.0001, 9), Parameter(correlation, -0.99, 0.99)]
        return self

    def short_line(self):
        return [self.low, self.high, self.value, *self.prior, self.phase]

    def long_line(self):
        return [*self.short_line(), self.environment_code, *self.deviation_codes, *self.block_codes]

    def variation_lines(self):
        return [line.short_line() for line in self.block_lines + self.environment_lines + self.deviation_lines]
