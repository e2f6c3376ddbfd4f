#!/usr/bin/env python3
"""Builds Weser and its peers, runs them in turn and prints the comparison as Markdown.

The exit status is 1 if a program fails or the programs did different work. A missed target is
only reported, since a busy machine can cause one.
"""

import argparse
import sys
from pathlib import Path

from runner import BenchmarkError, programs, tables
from runner.agreement import mismatches
from runner.cases import Program
from runner.measure import measure
from runner.workloads import WORKLOADS


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "workloads",
        nargs="*",
        metavar="WORKLOAD",
        help=f"any of {', '.join(WORKLOADS)} (default: all)",
    )
    parser.add_argument(
        "--repeats", type=int, default=3, metavar="N", help="runs of each case (default: 3)"
    )
    parser.add_argument(
        "--skip",
        action="append",
        default=[],
        choices=[program.value for program in Program if program is not Program.WESER],
        metavar="PEER",
        help="leave out one of %(choices)s; may be repeated",
    )
    parser.add_argument(
        "--weser", type=Path, metavar="PATH", help="measure this binary instead of building Weser"
    )
    arguments = parser.parse_args()
    for name in arguments.workloads:
        if name not in WORKLOADS:
            parser.error(f"no workload is called {name}; choose from {', '.join(WORKLOADS)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if arguments.weser and not arguments.weser.is_file():
        parser.error(f"--weser: {arguments.weser} is not a file")
    return arguments


def compare(names: list[str], skipped: list[str], repeats: int, weser: Path | None) -> bool:
    """Returns whether the programs did the same work in every workload."""
    plan = {
        name: [case for case in WORKLOADS[name].cases if case.program not in skipped]
        for name in names
    }

    # Everything is built first, so that a broken build shows before minutes of measuring.
    launchers = {Program.WESER: [str(weser.resolve())]} if weser else {}
    needed = {case.program for cases in plan.values() for case in cases}
    for program in Program:
        if program in needed and program not in launchers:
            launchers[program] = programs.prepare(program)

    print(tables.preamble(repeats), flush=True)
    outcomes = []
    for name, cases in plan.items():
        print(name, file=sys.stderr)
        results = measure(cases, launchers, repeats)
        print(tables.workload_table(WORKLOADS[name], results), flush=True)
        problems = mismatches(results)
        for problem in problems:
            print(f"error: {name}: {problem}", file=sys.stderr)
        outcomes.append((WORKLOADS[name], results, not problems))
    print(tables.target_table(outcomes), end="")
    return all(agreed for _, _, agreed in outcomes)


def main() -> int:
    arguments = parse_arguments()
    names = arguments.workloads or list(WORKLOADS)
    try:
        return 0 if compare(names, arguments.skip, arguments.repeats, arguments.weser) else 1
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
