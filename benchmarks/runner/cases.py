"""One row of a table: a program, its layout and its job."""

from dataclasses import dataclass
from enum import StrEnum

from runner.jobs import Job


class Program(StrEnum):
    WESER = "weser"
    # A program of Weser's own, whose models each strain one part of the platform.
    STRAIN = "strain"
    SIMCORE = "simcore"
    NEXOSIM = "nexosim"
    BUCKET_LOOP = "bucket-loop"
    QUINN = "quinn"
    SIMPY = "simpy"
    KRABMAGA = "krabmaga"


@dataclass(frozen=True)
class Case:
    program: Program
    job: Job
    threads: int = 1
    hosts: int = 1

    @property
    def label(self) -> str:
        if self.hosts > 1:
            return f"{self.program}, {self.hosts} hosts"
        return f"{self.program}, {self.threads} thread{'s' if self.threads > 1 else ''}"

    @property
    def arguments(self) -> list[str]:
        threads = ["--threads", str(self.threads)]
        match self.program:
            case Program.WESER | Program.STRAIN:
                hosts = ["--hosts", str(self.hosts)] if self.hosts > 1 else []
                return ["run", *self.job.weser_arguments, *hosts, *threads, "--json"]
            case Program.NEXOSIM:
                return [*self.job.peer_arguments, *threads]
            case _:
                return [*self.job.peer_arguments]

    @property
    def work_field(self) -> str:
        """The field or KPI of the program's JSON output that shows its work."""
        return "round_trips" if self.program is Program.QUINN else self.job.kpi or "messages"

    def __str__(self) -> str:
        return f"{self.label}, {self.job.label}"
