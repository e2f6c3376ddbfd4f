"""A bound that Weser aims to keep, and the figures that can be bounded.

Speeds are ratios within one run, because absolute times say more about the machine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from runner.cases import Case
from runner.measure import Measurement, Results


class Bound(StrEnum):
    AT_LEAST = "at least"
    AT_MOST = "at most"


@dataclass(frozen=True)
class Figure:
    """A number worked out from the measurements of some cases, passed in their order."""

    cases: tuple[Case, ...]
    formula: Callable[[list[Measurement]], float]

    def value(self, results: Results) -> float | None:
        """Returns None if one of the cases was skipped."""
        if any(case not in results for case in self.cases):
            return None
        return self.formula([results[case] for case in self.cases])


@dataclass(frozen=True)
class Target:
    description: str
    figure: Figure
    bound: Bound
    limit: float

    def is_met_by(self, value: float) -> bool:
        return value >= self.limit if self.bound is Bound.AT_LEAST else value <= self.limit


def rate_ratio(case: Case, *rivals: Case) -> Figure:
    """The case's rate over that of the fastest rival."""
    return Figure((case, *rivals), lambda runs: runs[0].rate / max(run.rate for run in runs[1:]))


def time_ratio(case: Case, reference: Case) -> Figure:
    return Figure((case, reference), lambda runs: runs[0].seconds / runs[1].seconds)


def net_time_ratio(case: Case, start_up: Case, reference: Case) -> Figure:
    """The case's time less that of starting and ending it, over the reference's."""
    return Figure(
        (case, start_up, reference),
        lambda runs: (runs[0].seconds - runs[1].seconds) / runs[2].seconds,
    )


def memory_ratio(case: Case, reference: Case) -> Figure:
    return Figure((case, reference), lambda runs: runs[0].peak_bytes / runs[1].peak_bytes)


def bytes_an_agent(case: Case, agents: int) -> Figure:
    return Figure((case,), lambda runs: runs[0].peak_bytes / agents)


def milliseconds(case: Case, parts: int = 1) -> Figure:
    """An absolute time, for the targets that a paper's own figure stands beside."""
    return Figure((case,), lambda runs: 1000 * runs[0].seconds / parts)


def megabytes(case: Case) -> Figure:
    return Figure((case,), lambda runs: runs[0].peak_bytes / 1e6)
