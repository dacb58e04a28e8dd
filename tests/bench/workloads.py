#!/usr/bin/env python3
"""Print a seeded trace for the benchmarks. It conforms unless --break-at is given.

A workload is a legal run of its model, one step a microsecond. Each step is then widened to a
section that overlaps those of other threads.
"""
import argparse
import json
import random
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

Step = dict[str, Any]
START, STEP_NANOS = 1_800_000_000 * 10**9, 1000


def pingpong(dice: random.Random, options: argparse.Namespace) -> Iterator[Step]:
    """Both channels lose messages. With --backlog, B sleeps through that many."""
    def by(node: str, action: str, **fields: object) -> Step:
        return {"node": node, "guards": [f"Node{node.upper()}"], "action": action, **fields}

    counter, work = 0, -1
    requests: deque[int] = deque()
    replies: deque[int] = deque()
    asleep = options.backlog
    while True:
        percent = dice.randrange(100)
        if asleep or 3 <= percent < 8 or (work < 0 and not requests and not replies):
            asleep -= bool(asleep)
            requests.append(counter)
            yield by("a", "ASend", before={"ctr": counter})
        elif percent < 3:
            if lossy := dice.choice((requests, replies)):
                lossy.popleft()
        elif percent < 60 and replies:
            counter = max(counter, replies.popleft() + 1)
            yield by("a", "ARecv", after={"ctr": counter})
        elif work >= 0:
            replies.append(work)
            work = -1
            yield by("b", "BSend", args=[dice.randrange(1000)])
        elif requests:
            work = requests.popleft()
            yield by("b", "BRecv", after={"work": work})


def register(dice: random.Random, options: argparse.Namespace) -> Iterator[Step]:
    """Reads, writes and compare-and-sets of five values, on --instances registers."""
    held: dict[int, int] = {}
    while True:
        key, expected, wanted = dice.randrange(options.instances), *dice.choices(range(5), k=2)
        value = held.get(key, -1)
        action = dice.choices(("Read", "Write", "Cas"), (4, 3, 3))[0]
        args = {"Read": [value], "Write": [wanted], "Cas": [expected, wanted]}[action]
        if action == "Cas" and expected != value:
            action = "CasRefused"
        elif action != "Read":
            held[key] = wanted
        yield {"node": f"c{dice.randrange(options.threads)}", "action": action, "args": args,
               **({"instance": key} if options.instances > 1 else {})}


def bank(dice: random.Random, options: argparse.Namespace) -> Iterator[Step]:
    """Each thread has an account of its own."""
    balances = [10] * options.threads
    while True:
        index, amount = dice.randrange(options.threads), dice.randint(1, 9)
        action = dice.choice(("Deposit", "Withdraw")) if balances[index] >= amount else "Deposit"
        balances[index] += amount if action == "Deposit" else -amount
        yield {"node": "bank", "thread": index, "action": action, "args": [index + 1, amount],
               "guards": [["Account", index + 1]],
               "after": {"balance": {"#at": [[index + 1, balances[index]]]}}}


def stock_map(dice: random.Random, options: argparse.Namespace) -> Iterator[Step]:
    """Half of the sections fill the map, and half change its entries."""
    items = dice.sample(range(options.sections), options.sections // 2)
    yield from ({"action": "Stock", "args": [item, 5]} for item in items)
    while True:
        yield {"action": "Restock", "args": [dice.choice(items), dice.randrange(9)]}


def stock_set(dice: random.Random, options: argparse.Namespace) -> Iterator[Step]:
    """Half of the sections fill the set, and half take a member out or put it back."""
    items = dice.sample(range(0, 2 * options.sections, 2), options.sections // 2)
    yield from ({"action": "List", "args": [item]} for item in items)
    while True:
        item = dice.choice(items)
        yield from ({"action": action, "args": [item]} for action in ("Unlist", "List"))


WORKLOADS: dict[str, Callable[[random.Random, argparse.Namespace], Iterator[Step]]] = {
    "pingpong": pingpong, "register": register, "bank": bank, "map": stock_map, "set": stock_set}


def widen(steps: list[Step], dice: random.Random, overlap: int) -> None:
    """A thread's sections meet at most half way between their instants."""
    latest: dict[tuple[object, object], tuple[Step, int]] = {}
    for number, step in enumerate(steps):
        instant = START + number * STEP_NANOS
        step["acquire"] = instant - dice.randint(1, overlap * STEP_NANOS)
        step["release"] = instant + dice.randint(1, overlap * STEP_NANOS)
        thread = step.get("node"), step.get("thread")
        if thread in latest:
            earlier, earlier_instant = latest[thread]
            border = (earlier_instant + instant) // 2
            earlier["release"] = min(earlier["release"], border - 1)
            step["acquire"] = max(step["acquire"], border + 1)
        latest[thread] = step, instant


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("workload", choices=WORKLOADS)
    cli.add_argument("sections", type=int)
    cli.add_argument("--seed", type=int, default=1)
    cli.add_argument("--threads", type=int, default=8, help="of register and bank")
    cli.add_argument("--instances", type=int, default=1, help="of register")
    cli.add_argument("--backlog", type=int, default=0, help="of pingpong")
    cli.add_argument("--overlap", type=int, default=3, help="steps that a section spans each way")
    cli.add_argument("--break-at", type=int, metavar="N", help="bank: report a wrong balance there")
    options = cli.parse_args()
    if options.break_at is not None and options.workload != "bank":
        cli.error("only bank can be broken")
    dice = random.Random(options.seed)
    steps = list(islice(WORKLOADS[options.workload](dice, options), options.sections))
    if options.break_at is not None:
        steps[options.break_at]["after"]["balance"]["#at"][0][1] += 1
    widen(steps, dice, options.overlap)
    for step in sorted(steps, key=lambda step: int(step["release"])):
        print(json.dumps(step, separators=(",", ":")))


if __name__ == "__main__":
    main()
