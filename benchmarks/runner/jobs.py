"""A model at one size: how each side is asked to run it, and how much work it must come to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Job:
    """Equal jobs must give Weser equal digests, whatever the layout."""

    label: str
    weser_arguments: tuple[str, ...]
    peer_arguments: tuple[str, ...] = ()
    expected_work: int | None = None
    tolerance: float = 0.0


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


def _settings(model: str, *settings: str) -> tuple[str, ...]:
    return (model, *(word for setting in settings for word in ("--set", setting)))
