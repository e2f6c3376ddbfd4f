"""One table of the comparison."""

from dataclasses import dataclass

from runner.cases import Case
from runner.targets import Target


@dataclass(frozen=True)
class Workload:
    name: str
    description: str
    cases: list[Case]
    # The case whose rate the table divides the others by.
    baseline: Case
    targets: list[Target]
    unit: str = "Messages"
