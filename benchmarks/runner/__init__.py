"""The parts of run.py."""


class BenchmarkError(Exception):
    """A program could not be built, run or understood."""
