"""The workloads on SimPy. Simulated time is counted in whole microseconds.

A message is a timeout with a callback. That is SimPy's fastest way to deliver one: a process and
a store for each agent take several events a message.
"""

import argparse
import json
import math
import random
from collections.abc import Callable
from typing import Any

import simpy

SEED = 42
LATENCY_MICROS = 1_000
MEAN_EXTRA_MICROS = 9_000
INITIATORS = 1_000
BIDDERS = 1_000
BIDDERS_CALLED = 10
HIGHEST_PRICE = 1_000_000


class World:
    """The clock, the randomness and the count of deliveries that all agents share."""

    def __init__(self) -> None:
        self.env = simpy.Environment()
        self.random = random.Random(SEED)
        self.delivered = 0

    def send(
        self,
        handler: Callable[[simpy.Event], None],
        content: object = None,
        delay: int = LATENCY_MICROS,
    ) -> None:
        self.env.timeout(delay, content).callbacks.append(handler)


class PholdAgent:
    def __init__(self, world: World, agents: list["PholdAgent"]) -> None:
        self.world = world
        self.agents = agents

    def send(self) -> None:
        world = self.world
        receiver = world.random.choice(self.agents)
        extra = math.ceil(world.random.expovariate(1 / MEAN_EXTRA_MICROS))
        world.send(receiver.receive, delay=LATENCY_MICROS + extra)

    def receive(self, _: simpy.Event) -> None:
        self.world.delivered += 1
        self.send()


class Bidder:
    def __init__(self, world: World) -> None:
        self.world = world

    def on_call(self, call: simpy.Event) -> None:
        self.world.delivered += 1
        initiator: Any = call.value
        price = self.world.random.randint(1, HIGHEST_PRICE)
        self.world.send(initiator.on_propose, (price, self))

    def on_accept(self, accept: simpy.Event) -> None:
        self.world.delivered += 1
        initiator: Any = accept.value
        self.world.send(initiator.on_inform)

    def on_reject(self, _: simpy.Event) -> None:
        self.world.delivered += 1


class Initiator:
    def __init__(self, world: World, bidders: list[Bidder], rounds: int) -> None:
        self.world = world
        self.bidders = bidders
        self.rounds_left = rounds
        self.bids: dict[Bidder, int] = {}

    def call_for_proposals(self) -> None:
        if self.rounds_left <= 0:
            return
        self.rounds_left -= 1
        for bidder in self.world.random.sample(self.bidders, BIDDERS_CALLED):
            self.world.send(bidder.on_call, self)

    def on_propose(self, proposal: simpy.Event) -> None:
        self.world.delivered += 1
        bid: Any = proposal.value
        price, bidder = bid
        self.bids[bidder] = price
        if len(self.bids) == BIDDERS_CALLED:
            self.award()

    def award(self) -> None:
        winner = min(self.bids, key=self.bids.__getitem__)
        for bidder in self.bids:
            self.world.send(bidder.on_accept if bidder is winner else bidder.on_reject, self)
        self.bids.clear()

    def on_inform(self, _: simpy.Event) -> None:
        self.world.delivered += 1
        self.call_for_proposals()


def run_phold(world: World, agent_count: int, population: int, end_ms: int) -> None:
    agents: list[PholdAgent] = []
    agents.extend(PholdAgent(world, agents) for _ in range(agent_count))
    for agent in agents:
        for _ in range(population):
            agent.send()
    # SimPy stops before the events due at `until`, so the end is exclusive.
    world.env.run(until=end_ms * 1_000)


def run_tender(world: World, rounds: int) -> None:
    bidders = [Bidder(world) for _ in range(BIDDERS)]
    for _ in range(INITIATORS):
        Initiator(world, bidders, rounds).call_for_proposals()
    world.env.run()


def main() -> None:
    parser = argparse.ArgumentParser(description="Runs a workload on SimPy.")
    workloads = parser.add_subparsers(dest="workload", required=True)
    phold = workloads.add_parser("phold")
    for option in ("--agents", "--population", "--end-ms"):
        phold.add_argument(option, type=int, required=True)
    workloads.add_parser("tender").add_argument("--rounds", type=int, required=True)
    arguments = parser.parse_args()

    world = World()
    if arguments.workload == "phold":
        run_phold(world, arguments.agents, arguments.population, arguments.end_ms)
    else:
        run_tender(world, arguments.rounds)
    print(json.dumps({"messages": world.delivered}))


if __name__ == "__main__":
    main()
