"""Times whole processes."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from runner import BenchmarkError
from runner.cases import Case, Program

# The unit of `ru_maxrss`.
_RSS_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Sample:
    seconds: float
    peak_bytes: int
    work: int
    digest: str | None


@dataclass(frozen=True)
class Measurement:
    """All the repeats of one case. Its figures are medians."""

    samples: Sequence[Sample]
    stated_work: int | None

    @property
    def seconds(self) -> float:
        return median(sample.seconds for sample in self.samples)

    @property
    def peak_bytes(self) -> float:
        return median(sample.peak_bytes for sample in self.samples)

    @property
    def work(self) -> float:
        return self.stated_work or median(sample.work for sample in self.samples)

    @property
    def rate(self) -> float:
        return self.work / self.seconds


Results = Mapping[Case, Measurement]


def measure(cases: Sequence[Case], launchers: Mapping[Program, list[str]], repeats: int) -> Results:
    """Runs the cases in turn, so that a slow spell of the machine falls on all of them."""
    samples: dict[Case, list[Sample]] = {case: [] for case in cases}
    for repeat in range(1, repeats + 1):
        for case in cases:
            print(f"  [{repeat}/{repeats}] {case}", file=sys.stderr)
            command = [*launchers[case.program], *case.arguments]
            samples[case].append(_sample(case, command))
    return {case: Measurement(taken, case.job.stated_work) for case, taken in samples.items()}


def _sample(case: Case, command: list[str]) -> Sample:
    output, seconds, peak_bytes = time_process(command)
    try:
        report = json.loads(output)
        digest = report.get("digest")
        work = int((report["kpis"] if case.job.kpi else report)[case.work_field])
    except (ValueError, KeyError, TypeError) as error:
        problem = f"`{shlex.join(command)}` printed no usable report ({error!r}):\n{output}"
        raise BenchmarkError(problem) from error
    return Sample(seconds, peak_bytes, work, digest)


def time_process(command: list[str]) -> tuple[str, float, int]:
    """Returns the standard output, the wall time in seconds and the peak memory in bytes."""
    # Files never fill up as pipes do, so nothing has to be read while the clock runs.
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile("w+", errors="replace") as output,
        tempfile.TemporaryFile("w+", errors="replace") as log,
    ):
        start = time.perf_counter()
        with subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=log
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            log.seek(0)
            raise BenchmarkError(
                f"`{shlex.join(command)}` ended with status {process.returncode}:\n{log.read()}"
            )
        output.seek(0)
        return output.read(), seconds, usage.ru_maxrss * _RSS_UNIT_BYTES
