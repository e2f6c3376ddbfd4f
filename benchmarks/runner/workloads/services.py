"""The workloads that stand on phases: shared state, a shared world, and groups."""

from runner import jobs
from runner.cases import Case, Program
from runner.targets import Bound, Target, megabytes, milliseconds, rate_ratio, time_ratio
from runner.workloads.workload import Workload

# Of arithmetic. They take about 10 ms.
_HEAVY_ROUNDS = 6_000_000


def _shared_state() -> Workload:
    steps = 2_000
    light = Case(Program.STRAIN, jobs.modules(10, agents=1_000, steps=steps, work=0))
    heavy = jobs.modules(240, agents=10, steps=1, work=_HEAVY_ROUNDS)
    one, two = (Case(Program.STRAIN, heavy, threads) for threads in (1, 2))
    return Workload(
        "shared-state",
        "Modules act for their agents, and one action in ten is on shared variables.",
        cases=[light, one, two],
        baseline=one,
        targets=[
            Target("ms a step, light", milliseconds(light, steps), Bound.AT_MOST, 2),
            Target("rate, heavy, 2 threads / 1", rate_ratio(two, one), Bound.AT_LEAST, 1.8),
        ],
        unit="Actions",
    )


def _tileworld() -> Workload:
    small, large = (Case(Program.WESER, jobs.tileworld(agents)) for agents in (160, 1_600))
    return Workload(
        "tileworld",
        "Ten times the agents and objects, at one density.",
        cases=[small, large],
        baseline=small,
        targets=[Target("time, 10 x agents", time_ratio(large, small), Bound.AT_MOST, 15)],
        unit="Accesses",
    )


def _life() -> Workload:
    one, two = (Case(Program.WESER, jobs.life(1_000, 10_000), threads) for threads in (1, 2))
    short, peer = (Case(it, jobs.life(1_000, 10)) for it in (Program.WESER, Program.KRABMAGA))
    paper = Case(Program.WESER, jobs.life(2_000, 1_000))
    return Workload(
        "life",
        "Conway's rule on a torus, one member or agent a cell.",
        cases=[one, two, short, peer, paper],
        baseline=peer,
        targets=[
            Target("rate, 1 thread / krabmaga", rate_ratio(one, peer), Bound.AT_LEAST, 50),
            Target("the same at 10 generations", rate_ratio(short, peer), Bound.AT_LEAST, 50),
            Target("rate, 2 threads / 1 thread", rate_ratio(two, one), Bound.AT_LEAST, 1.6),
            Target("ms, 4 million cells", milliseconds(paper), Bound.AT_MOST, 40_000),
            Target("MB, 4 million cells", megabytes(paper), Bound.AT_MOST, 200),
        ],
        unit="Updates",
    )


WORKLOADS = [_shared_state(), _tileworld(), _life()]
