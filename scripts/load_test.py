"""Design under load: simultaneous visitors on loopback, each dragging the priors of a different scenario.

    python -m scripts.load_test [--visitors 30] [--edits 6] [--pause 8] [--long-solves 2]

It starts its own server and stops by itself. It fails on any error, wrong figure or sight of another visitor's data.
"""

import argparse
import asyncio
import contextlib
import sys
from dataclasses import dataclass, field, replace

import numpy as np
import psutil
from websockets.asyncio.client import connect

from robauction import Scenario, solve
from robauction.analysis.explain.summary import leading_figure
from robauction.priors.gallery import EXAMPLES
from scripts.measuring import print_table
from scripts.server import Server
from scripts.visitor import Visitor

PATIENCE = 120  # seconds for any one answer
ROUNDING = 5e-4  # Design rounds a dragged probability


@dataclass
class Findings:
    seconds: list[float] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    last_seen: list[tuple[Scenario, dict[str, str]]] = field(default_factory=list)


def own_scenario(number: int) -> Scenario:
    """The gallery's examples in turn, with priors that carry the visitor's mark."""
    example = list(EXAMPLES.values())[number % len(EXAMPLES)].scenario
    priors = [replace(prior, name=f"visitor{number}x{k}") for k, prior in enumerate(example.priors)]
    return example.replace(priors=priors, name=f"visitor{number}x")


def long_scenario(seed: int) -> Scenario:
    """Ambiguity-averse buyers at a size that runs until the time limit."""
    priors = np.random.default_rng(seed).dirichlet(np.full(50, 3), 12).round(4)
    return Scenario(range(1, 51), {f"f{k}": row for k, row in enumerate(priors)}, model="averse")


def stream(server: Server) -> connect:
    return connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", max_size=None, proxy=None, open_timeout=PATIENCE)


async def student(server: Server, number: int, edits: int, pause: float, findings: Findings) -> None:
    rng, scenario = np.random.default_rng(number), own_scenario(number)
    await asyncio.sleep(rng.uniform(0, pause))
    async with stream(server) as socket:
        visitor = Visitor(socket, server.address("", scenario))
        await asyncio.wait_for(visitor.run(), PATIENCE)
        for _ in range(edits):
            await asyncio.sleep(pause * rng.uniform(0.5, 1.5))
            row, prior = int(rng.integers(len(scenario.values))), int(rng.integers(len(scenario.priors)))
            moved = visitor.scenario.probabilities[prior].copy()
            moved[row] = rng.uniform(0.2, 1.8) / len(scenario.values)
            moved /= moved.sum()
            dragging = visitor.drag(scenario.names[prior], moved.tolist())
            findings.seconds.append(await asyncio.wait_for(dragging, PATIENCE))
            findings.megabytes.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
            findings.faults += visitor.errors
            if (marks := visitor.mentions(r"visitor\d+x")) != {scenario.name}:
                findings.faults.append(f"Visitor {number} saw the data of {marks}.")
            if abs(visitor.scenario.probabilities[prior] - moved).max() > ROUNDING or not visitor.figures:
                findings.faults.append(f"Visitor {number} lost an edit.")
        findings.last_seen.append((visitor.scenario, visitor.figures))


async def researcher(server: Server, number: int) -> None:
    """Keeps a worker busy with one long solve after another, until the class ends."""
    for attempt in range(1000):
        async with stream(server) as socket:
            await Visitor(socket, server.address("", long_scenario(1000 * number + attempt))).run()


async def hold_class(server: Server, visitors: int, edits: int, pause: float, long_solves: int) -> Findings:
    findings = Findings()
    researchers = [asyncio.create_task(researcher(server, number)) for number in range(long_solves)]
    await asyncio.gather(*(student(server, number, edits, pause, findings) for number in range(visitors)))
    for task in researchers:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task
    for scenario, shown in findings.last_seen:
        label, expected, _ = leading_figure(solve(scenario))
        if shown.get(label) != expected:
            findings.faults.append(f"{scenario.name} was shown {shown}, not {expected}.")
    return findings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--edits", type=int, default=6, help="edits by each visitor")
    parser.add_argument("--pause", type=float, default=8, help="mean seconds between a result and the next edit")
    parser.add_argument("--long-solves", type=int, default=2, help="further visitors who run long solves throughout")
    options = parser.parse_args()
    with Server() as server:
        alone = asyncio.run(hold_class(server, len(EXAMPLES), 0, 0, 0))  # loads the libraries
        for number in range(len(EXAMPLES)):
            asyncio.run(student(server, options.visitors + number, 3, 0, alone))
        found = asyncio.run(hold_class(server, options.visitors, options.edits, options.pause, options.long_solves))
    runs = {"One at a time": alone, f"{options.visitors} at once": found}
    rows = (
        [name, len(run.seconds), *(f"{each:.2f} s" for each in np.percentile(run.seconds, [50, 95, 100]))]
        for name, run in runs.items()
    )
    print_table("Dragging a prior on Design", ["Visitors", "Edits", "Median", "95th percentile", "Worst"], rows)
    fifths = ", ".join(f"{part.max():.0f}" for part in np.array_split(found.megabytes, min(5, len(found.megabytes))))
    print(f"\nServer memory in each fifth of the run: {fifths} MB")
    print(*alone.faults, *found.faults, f"{len(alone.faults) + len(found.faults)} faults", sep="\n")
    sys.exit(bool(alone.faults or found.faults))


if __name__ == "__main__":
    main()
