"""A model at one size: how each side is asked to run it, and how much work it must come to."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Job:
    """Equal jobs must give Weser equal digests, whatever the layout."""

    label: str
    weser_arguments: tuple[str, ...]
    peer_arguments: tuple[str, ...] = ()
    expected_work: int | None = None
    tolerance: float = 0.0
    # The KPI that shows the work, if the messages do not.
    kpi: str | None = None
    # What rates are worked out from, if that KPI only proves the work and does not count it.
    stated_work: int | None = None


def phold(agents: int, population: int, end_ms: int) -> Job:
    # Each first message starts a renewal process. The constant term of its expected count is
    # nearly 1% of a 100 ms run, so leaving it out would use up the whole tolerance.
    mean_ms, deviation_ms = 10, 9
    deliveries = end_ms / mean_ms + (deviation_ms**2 - mean_ms**2) / (2 * mean_ms**2)
    return Job(
        f"{end_ms:,} ms",
        _settings("phold", f"agents={agents}", f"population={population}", f"time.end={end_ms}ms"),
        ("phold", f"--agents={agents}", f"--population={population}", f"--end-ms={end_ms}"),
        expected_work=round(agents * population * deliveries),
        tolerance=0.01,
    )


def tender(rounds: int) -> Job:
    initiators, messages_a_round = 1_000, 31
    return Job(
        f"{rounds:,} rounds",
        _settings("tender", f"rounds={rounds}"),
        ("tender", f"--rounds={rounds}"),
        expected_work=initiators * rounds * messages_a_round,
    )


def pingpong(steps: int) -> Job:
    """A step is one hop in Weser and one round trip in bare quinn: a report up, a grant down."""
    return Job(
        f"{steps:,} steps",
        _settings("pingpong", f"hops={steps}"),
        ("pingpong", f"--round-trips={steps}"),
        expected_work=steps,
    )


def freight(orders: int) -> Job:
    return Job(f"{orders:,} orders", _settings("freight", f"orders={orders}"))


def sleepers(sleepers: int, hops: int) -> Job:
    return Job(
        f"{sleepers:,} sleepers, {hops:,} hops",
        _settings("sleepers", f"sleepers={sleepers}", f"hops={hops}"),
        expected_work=hops,
    )


def strain(model: str, size: int, messages_each: int) -> Job:
    return Job(
        f"{model} of {size:,}", _settings(model, f"size={size}"), expected_work=size * messages_each
    )


def traced(job: Job) -> Job:
    arguments = (*job.weser_arguments, "--trace", "--out", "out")
    return replace(job, label=f"{job.label}, traced", weser_arguments=arguments)


def modules(modules: int, agents: int, steps: int, work: int) -> Job:
    settings = (f"modules={modules}", f"agents={agents}", f"steps={steps}", f"work={work}")
    return Job(
        f"{modules:,} x {agents:,}, {steps:,} step{'s' if steps > 1 else ''}",
        _settings("modules", *settings),
        expected_work=modules * agents * steps,
        kpi="actions",
    )


def tileworld(agents: int) -> Job:
    """At the density of the built-in scenario, which has 16 agents on 50 x 50 cells."""
    size = round(50 * (agents / 16) ** 0.5)
    settings = _settings("tileworld", f"agents={agents}", f"size={size}", "steps=200")
    return Job(f"{agents:,} agents", settings, kpi="accesses")


def life(side: int, generations: int) -> Job:
    # Each program draws its own soup. On a large board the share that lives is the same in all.
    living_share = {10: 0.226}.get(generations)
    settings = (f"width={side}", f"height={side}", f"generations={generations}", "pictures=0")
    return Job(
        f"{side:,} x {side:,}, {generations:,} generations",
        _settings("life", *settings),
        (f"--side={side}", f"--generations={generations}"),
        expected_work=round(living_share * side * side) if living_share else None,
        tolerance=0.01,
        kpi="population",
        stated_work=side * side * generations,
    )


def _settings(model: str, *settings: str) -> tuple[str, ...]:
    return (model, *(word for setting in settings for word in ("--set", setting)))
