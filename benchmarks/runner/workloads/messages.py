"""The workloads of agents that exchange messages.

SimPy, and NeXosim on phold, get smaller jobs than the others and are compared by rate. At a
million agents either would take minutes, so they are left out there.
"""

from runner import jobs
from runner.cases import Case, Program
from runner.targets import (
    Bound,
    Target,
    bytes_an_agent,
    memory_ratio,
    net_time_ratio,
    rate_ratio,
    time_ratio,
)
from runner.workloads.workload import Workload


def _phold() -> Workload:
    job = jobs.phold(agents=10_000, population=16, end_ms=500)
    one, two, eight = (Case(Program.WESER, job, threads) for threads in (1, 2, 8))
    hosts = Case(Program.WESER, job, hosts=2)
    simcore = Case(Program.SIMCORE, job)
    short = jobs.phold(agents=10_000, population=16, end_ms=100)
    others = [
        Case(Program.NEXOSIM, short),
        Case(Program.NEXOSIM, short, threads=2),
        Case(Program.BUCKET_LOOP, job),
        Case(Program.SIMPY, short),
    ]
    return Workload(
        "phold",
        "10,000 agents each start 16 messages.",
        cases=[one, two, eight, hosts, simcore, *others],
        baseline=simcore,
        targets=[
            Target("rate, 1 thread / simcore", rate_ratio(one, simcore), Bound.AT_LEAST, 3.5),
            Target("rate, 2 threads / simcore", rate_ratio(two, simcore), Bound.AT_LEAST, 6),
            Target("rate, 2 hosts / 1 thread", rate_ratio(hosts, one), Bound.AT_LEAST, 1),
            Target("time, 8 threads / 2 threads", time_ratio(eight, two), Bound.AT_MOST, 1.5),
        ],
    )


def _phold_million() -> Workload:
    agents = 1_000_000
    job = jobs.phold(agents, population=1, end_ms=100)
    one, two = (Case(Program.WESER, job, threads) for threads in (1, 2))
    simcore = Case(Program.SIMCORE, job)
    return Workload(
        "phold-million",
        "1,000,000 agents each start one message.",
        cases=[one, two, simcore, Case(Program.BUCKET_LOOP, job)],
        baseline=simcore,
        targets=[
            Target("rate, 1 thread / simcore", rate_ratio(one, simcore), Bound.AT_LEAST, 2),
            Target("rate, 2 threads / simcore", rate_ratio(two, simcore), Bound.AT_LEAST, 3.5),
            Target("bytes an agent, 1 thread", bytes_an_agent(one, agents), Bound.AT_MOST, 800),
            Target("bytes an agent, 2 threads", bytes_an_agent(two, agents), Bound.AT_MOST, 800),
        ],
    )


def _tender() -> Workload:
    job = jobs.tender(rounds=300)
    one, two = (Case(Program.WESER, job, threads) for threads in (1, 2))
    simcore = Case(Program.SIMCORE, job)
    nexosim = [Case(Program.NEXOSIM, job, threads) for threads in (1, 2)]
    return Workload(
        "tender",
        "1,000 initiators hold contract nets, each with 10 of 1,000 bidders.",
        cases=[one, two, simcore, *nexosim, Case(Program.SIMPY, jobs.tender(rounds=50))],
        baseline=simcore,
        targets=[
            Target("rate, 2 threads / best nexosim", rate_ratio(two, *nexosim), Bound.AT_LEAST, 4),
            Target("rate, 2 threads / simcore", rate_ratio(two, simcore), Bound.AT_LEAST, 0.5),
        ],
    )


def _pingpong() -> Workload:
    job = jobs.pingpong(steps=100_000)
    hosts = Case(Program.WESER, job, hosts=2)
    threads = Case(Program.WESER, jobs.pingpong(steps=2_000_000), threads=2)
    quinn = Case(Program.QUINN, job, hosts=2)
    return Workload(
        "pingpong",
        "Two agents pass one message. A step is one hop in Weser, and one round trip in quinn.",
        cases=[hosts, threads, quinn],
        baseline=quinn,
        targets=[
            Target("rate, 2 hosts / quinn", rate_ratio(hosts, quinn), Bound.AT_LEAST, 0.6),
            Target("rate, 2 threads / quinn", rate_ratio(threads, quinn), Bound.AT_LEAST, 40),
        ],
        unit="Steps",
    )


def _freight() -> Workload:
    job = jobs.freight(orders=5_000)
    one, two = (Case(Program.WESER, job, threads) for threads in (1, 2))
    hosts = Case(Program.WESER, job, hosts=2)
    return Workload(
        "freight",
        "A logistics model whose events are sparse in time.",
        cases=[one, two, hosts],
        baseline=one,
        targets=[
            Target("time, 2 threads / 1 thread", time_ratio(two, one), Bound.AT_MOST, 1.2),
            Target("time, 2 hosts / 1 thread", time_ratio(hosts, one), Bound.AT_MOST, 3),
        ],
    )


def _phold_long() -> Workload:
    short, long = (
        Case(Program.WESER, jobs.phold(agents=10_000, population=16, end_ms=end_ms))
        for end_ms in (200, 2_000)
    )
    return Workload(
        "phold-long",
        "10,000 agents each start 16 messages, and one run lasts ten times as long as the other.",
        cases=[short, long],
        baseline=short,
        targets=[
            Target("time, 2 s / 200 ms", time_ratio(long, short), Bound.AT_MOST, 11),
            Target("peak memory, 2 s / 200 ms", memory_ratio(long, short), Bound.AT_MOST, 1.1),
        ],
    )


def _strain() -> Workload:
    alone, crowded, start_up = (
        Case(Program.STRAIN, jobs.sleepers(sleepers, hops))
        for sleepers, hops in ((0, 100_000_000), (1_000_000, 100_000_000), (1_000_000, 2))
    )
    talks, inboxes = (
        [Case(Program.STRAIN, jobs.strain(model, size, messages)) for size in (10_000, 100_000)]
        for model, messages in (("conversations", 4), ("inbox", 2))
    )
    sleeping = net_time_ratio(crowded, start_up, alone)
    return Workload(
        "strain",
        "Sleeping agents, open conversations and a long inbox. Quadratic cost would grow 100-fold.",
        cases=[alone, crowded, start_up, *talks, *inboxes],
        baseline=alone,
        targets=[
            Target("time a round, a million sleepers / none", sleeping, Bound.AT_MOST, 1.1),
            Target("time, 10 x conversations", time_ratio(talks[1], talks[0]), Bound.AT_MOST, 25),
            Target("time, 10 x inbox", time_ratio(inboxes[1], inboxes[0]), Bound.AT_MOST, 25),
        ],
    )


def _tracing() -> Workload:
    short, long = (jobs.phold(10_000, population=16, end_ms=end_ms) for end_ms in (100, 500))
    plain = Case(Program.WESER, long)
    traced, shorter = (Case(Program.WESER, jobs.traced(job)) for job in (long, short))
    return Workload(
        "tracing",
        "phold with 10,000 agents, with and without a trace.",
        cases=[plain, traced, shorter],
        baseline=plain,
        targets=[
            Target("time, traced / not", time_ratio(traced, plain), Bound.AT_MOST, 2),
            Target("peak memory, 500 / 100 ms", memory_ratio(traced, shorter), Bound.AT_MOST, 1.1),
        ],
    )


WORKLOADS = [
    _phold(),
    _phold_million(),
    _tender(),
    _pingpong(),
    _freight(),
    _phold_long(),
    _strain(),
    _tracing(),
]
