"""Routino, which prepares an extract once and then starts a process for each route."""

import random
import re
import shutil
import subprocess
import time
from pathlib import Path

from runner import BenchmarkError

ROUTES = 100


def prepare_seconds(extract: Path, folder: Path) -> float:
    if not shutil.which("planetsplitter"):
        raise BenchmarkError("install Routino, or leave out --extract")
    start = time.perf_counter()
    command = ["planetsplitter", "--prune-none", "--loggable", str(extract)]
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def path_seconds(folder: Path) -> float:
    """The mean time of a truck's fastest route between random nodes, less that of starting."""
    dump = subprocess.run(
        ["filedumper", "--dump-osm"], cwd=folder, capture_output=True, text=True, check=True
    )
    nodes = re.findall(r"<node id='\d+' lat='([-\d.]+)' lon='([-\d.]+)'", dump.stdout)
    draw = random.Random(1)
    seconds: list[float] = []
    for _ in range(20 * ROUTES):
        start, goal = draw.sample(nodes, 2)
        whole, idle = _route(folder, start, goal), _route(folder, start, start)
        if whole is not None and idle is not None:
            seconds.append(whole - idle)
        if len(seconds) == ROUTES:
            return sum(seconds) / ROUTES
    raise BenchmarkError("Routino finds hardly any route on this extract")


def _route(folder: Path, start: tuple[str, str], goal: tuple[str, str]) -> float | None:
    command = ["routino-router", "--profile=hgv", "--quickest", "--quiet", "--output-none"]
    for number, (latitude, longitude) in enumerate((start, goal), 1):
        command += [f"--lat{number}={latitude}", f"--lon{number}={longitude}"]
    began = time.perf_counter()
    status = subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode
    return time.perf_counter() - began if status == 0 else None
