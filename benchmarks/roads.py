#!/usr/bin/env python3
"""Times routing on generated countries, and on an extract beside Routino, and prints Markdown.

The exit status is 1 if a program fails, or if the cache changes a digest.
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing import Process
from pathlib import Path
from statistics import median

from country import network, routino
from runner import BenchmarkError, programs
from runner.cases import Program
from runner.measure import time_process

ORDERS = 10_000


@dataclass(frozen=True)
class Programs:
    weser: str
    paths: str


@dataclass(frozen=True)
class Figures:
    """In seconds and bytes."""

    reading: float
    preparing: float
    peak_bytes: float
    path: float
    cold_day: float
    cached_day: float


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--nodes", type=int, default=2_000_000, metavar="N", help="(default: 2000000; 0 for none)"
    )
    parser.add_argument(
        "--extract", type=Path, metavar="FILE", help="an OpenStreetMap PBF file, such as Porto's"
    )
    parser.add_argument("--repeats", type=int, default=1, metavar="N", help="(default: 1)")
    arguments = parser.parse_args()
    if arguments.repeats < 1 or 0 < arguments.nodes < 10_000:
        parser.error("--repeats must be at least 1, and --nodes 0 or at least 10000")
    return arguments


def measure_once(built: Programs, files: list[Path], settings: list[str]) -> Figures:
    os.environ["WESER_CACHE"] = "off"
    output, _, peak_bytes = time_process([built.paths, *map(str, files)])
    times = json.loads(output)
    day = [built.weser, "run", "freight", "--json", f"--set=network={files[0]}", *settings]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["WESER_CACHE"] = cache
        cold, cold_seconds, _ = time_process(day)
        cached, cached_seconds, _ = time_process(day)
    if json.loads(cold)["digest"] != json.loads(cached)["digest"]:
        raise BenchmarkError(f"the cache changes the digest on {files[0]}")
    kpis = json.loads(cold)["kpis"]
    if kpis["delivered"] < 0.95 * kpis["orders"]:
        raise BenchmarkError(f"only {kpis['delivered']} orders are delivered on {files[0]}")
    return Figures(
        times["reading"],
        times["preparing"],
        peak_bytes,
        times["path"],
        cold_seconds,
        cached_seconds,
    )


def measure(built: Programs, files: list[Path], settings: list[str], repeats: int) -> Figures:
    print(f"measuring {files[0]}", file=sys.stderr)
    samples = [vars(measure_once(built, files, settings)) for _ in range(repeats)]
    return Figures(**{key: median(sample[key] for sample in samples) for key in samples[0]})


def measure_country(built: Programs, nodes: int, repeats: int) -> Figures:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A child's peak memory starts at that of its parent, so this process has to stay small.
        writer = Process(target=network.write_network, args=(folder, nodes))
        writer.start()
        writer.join()
        network.write_orders(folder / "orders.csv", nodes, ORDERS)
        files = [folder / f"{table}.csv" for table in ("link", "node", "config")]
        settings = [f"orders_file={folder / 'orders.csv'}", "capacity=33", "fixed_cost=150"]
        return measure(built, files, [f"--set={setting}" for setting in settings], repeats)


def print_table(columns: dict[str, Figures]) -> None:
    rows: dict[str, Callable[[Figures], str]] = {
        "Reading": lambda figures: f"{figures.reading:.1f} s",
        "Preparing": lambda figures: f"{figures.preparing:.1f} s",
        "Peak memory of both": lambda figures: f"{figures.peak_bytes / 1e6:,.0f} MB",
        "A path": lambda figures: f"{figures.path * 1e6:.0f} µs",
        "A day, with no cache": lambda figures: f"{figures.cold_day:.1f} s",
        "A day, with one": lambda figures: f"{figures.cached_day:.1f} s",
    }
    print("| | " + " | ".join(columns) + " |")
    print("|---|" + "---:|" * len(columns))
    for title, shown in rows.items():
        print(f"| {title} | " + " | ".join(map(shown, columns.values())) + " |")


def compare(nodes: int, extract: Path | None, repeats: int) -> None:
    built = Programs(programs.prepare(Program.WESER)[0], programs.build_example("paths"))
    columns = {}
    remarks = []
    if nodes:
        small = columns[f"{nodes // 10:,} nodes"] = measure_country(built, nodes // 10, repeats)
        large = columns[f"{nodes:,} nodes"] = measure_country(built, nodes, repeats)
        ratios = [f"{key} {value / vars(small)[key]:.1f}" for key, value in vars(large).items()]
        remarks.append(f"Ten times the nodes cost so many times as much: {', '.join(ratios)}.")
    # It comes last, since Routino's list of nodes makes this process large.
    if extract:
        ours = columns[extract.name] = measure(built, [extract.resolve()], [], max(repeats, 5))
        with tempfile.TemporaryDirectory() as folder:
            preparing = routino.prepare_seconds(extract.resolve(), Path(folder))
            path = routino.path_seconds(Path(folder))
        remarks.append(
            f"Routino reads and prepares {extract.name} in {preparing:.1f} s, which is "
            f"{preparing / (ours.reading + ours.preparing):.1f} times as long. Its path takes "
            f"{path * 1e3:.1f} ms, which is {path / ours.path:.0f} times as long."
        )
    print_table(columns)
    for remark in remarks:
        print(f"\n{remark}")


def main() -> int:
    arguments = parse_arguments()
    try:
        compare(arguments.nodes, arguments.extract, arguments.repeats)
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
