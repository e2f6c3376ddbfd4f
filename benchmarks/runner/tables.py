"""Writes the results as Markdown."""

from collections.abc import Iterable, Sequence

from runner.measure import Results
from runner.targets import Target
from runner.workloads import Workload

_MIB = 1 << 20


def preamble(repeats: int) -> str:
    return (
        f"Each figure is the median of {repeats}. Times are of whole processes, set-up included.\n"
        "Peak memory is that of a run's largest process. Linux counts the runner's own memory\n"
        "into a process that it starts, so a figure below about 20 MiB is only an upper bound.\n"
    )


def workload_table(workload: Workload, results: Results) -> str:
    # With the usual baseline skipped, Weser's first layout stands in.
    baseline = workload.baseline if workload.baseline in results else workload.cases[0]
    header = [
        "Program",
        "Size",
        workload.unit,
        "Seconds",
        "Fastest to slowest",
        f"{workload.unit} a second",
        f"Rate / {baseline.label}",
        "Peak MiB",
    ]
    rows = []
    for case, measurement in results.items():
        times = [sample.seconds for sample in measurement.samples]
        rows.append(
            [
                case.label,
                case.job.label,
                f"{measurement.work:,.0f}",
                f"{measurement.seconds:.2f}",
                f"{min(times):.2f} to {max(times):.2f}",
                f"{measurement.rate:,.0f}",
                f"{measurement.rate / results[baseline].rate:.3g}",
                f"{measurement.peak_bytes / _MIB:,.0f}",
            ]
        )
    return f"## {workload.name}\n\n{workload.description}\n\n{_table(header, rows)}"


def target_table(outcomes: Iterable[tuple[Workload, Results, bool]]) -> str:
    """Each outcome says whether its programs did the same work. If not, it gets no verdicts."""
    rows = [
        [
            workload.name,
            target.description,
            f"{target.bound} {target.limit:g}",
            *(_verdict(target, results) if agreed else ("", "mismatch")),
        ]
        for workload, results, agreed in outcomes
        for target in workload.targets
    ]
    return f"## Targets\n\n{_table(['Workload', 'Figure', 'Target', 'Measured', 'Result'], rows)}"


def _verdict(target: Target, results: Results) -> tuple[str, str]:
    value = target.figure.value(results)
    if value is None:
        return "", "skipped"
    return f"{value:,.2f}", "met" if target.is_met_by(value) else "missed"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first two columns hold names and the rest figures, which align to the right."""
    rule = ["---"] * 2 + ["---:"] * (len(header) - 2)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))
