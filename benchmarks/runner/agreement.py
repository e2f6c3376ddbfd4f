"""Checks that the programs being compared did the same work."""

from collections import defaultdict
from collections.abc import Iterator

from runner.jobs import Job
from runner.measure import Results


def mismatches(results: Results) -> list[str]:
    return [*_wrong_work(results), *_differing_digests(results)]


def _wrong_work(results: Results) -> Iterator[str]:
    for case, measurement in results.items():
        expected, tolerance = case.job.expected_work, case.job.tolerance
        if expected is None:
            continue
        for work in sorted({sample.work for sample in measurement.samples}):
            if abs(work - expected) > tolerance * expected:
                margin = f"within {tolerance:.0%} of" if tolerance else "exactly"
                yield f"{case}: `{case.work_field}` is {work:,} and must be {margin} {expected:,}"


def _differing_digests(results: Results) -> Iterator[str]:
    seen: defaultdict[Job, set[tuple[str, str]]] = defaultdict(set)
    for case, measurement in results.items():
        for sample in measurement.samples:
            if sample.digest is not None:
                seen[case.job].add((case.label, sample.digest))
    for job, runs in seen.items():
        if len({digest for _, digest in runs}) > 1:
            listing = "; ".join(f"{label} gave {digest}" for label, digest in sorted(runs))
            yield f"the digests for {job.label} differ: {listing}"
