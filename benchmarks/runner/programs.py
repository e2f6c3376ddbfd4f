"""Builds or installs each program, and says how to start it."""

import subprocess
import sys
from pathlib import Path

from runner import BenchmarkError
from runner.cases import Program

BENCHMARKS = Path(__file__).resolve().parent.parent


def prepare(program: Program) -> list[str]:
    """Brings the program up to date and returns the words that start it."""
    match program:
        case Program.WESER:
            return [_build(BENCHMARKS.parent, "weser")]
        case Program.STRAIN:
            return [build_example("strain")]
        case Program.SIMPY:
            return [_install_simpy(), str(BENCHMARKS / "simpy_peer.py")]
        case Program.BUCKET_LOOP:
            return [_build_peer("bucket-loop")]
        case Program.KRABMAGA:
            return [_build_peer("krabmaga-peer", "--features", "krabmaga")]
        case _:
            return [_build_peer(f"{program}-peer")]


def build_example(name: str) -> str:
    return _build(BENCHMARKS.parent, f"examples/{name}", "--example", name)


def _build_peer(binary: str, *options: str) -> str:
    return _build(BENCHMARKS, binary, "--locked", "--bin", binary, *options)


def _build(workspace: Path, binary: str, *options: str) -> str:
    # Were cargo configured to build elsewhere, a stale binary could be measured unnoticed.
    target = workspace / "target"
    _run(["cargo", "build", "--release", "--target-dir", str(target), *options], workspace)
    return str(target / "release" / binary)


def _install_simpy() -> str:
    python = BENCHMARKS / ".venv" / "bin" / "python"
    if not python.exists():
        _run([sys.executable, "-m", "venv", ".venv"], BENCHMARKS)
    install = ["install", "--quiet", "--disable-pip-version-check", "-r", "requirements.txt"]
    _run([str(python), "-m", "pip", *install], BENCHMARKS)
    return str(python)


def _run(command: list[str], folder: Path) -> None:
    # Standard output is kept for the tables.
    if subprocess.run(command, cwd=folder, stdout=sys.stderr, check=False).returncode != 0:
        raise BenchmarkError(f"`{' '.join(command)}` failed in {folder}")
