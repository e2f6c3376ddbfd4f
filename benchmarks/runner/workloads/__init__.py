"""What is run, at which sizes, and the targets that Weser is held to."""

from runner.workloads import messages, services
from runner.workloads.workload import Workload

__all__ = ["WORKLOADS", "Workload"]

WORKLOADS = {workload.name: workload for workload in (*messages.WORKLOADS, *services.WORKLOADS)}
