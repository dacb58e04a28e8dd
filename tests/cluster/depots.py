"""Seeded runs of many instances of Depot.tla, some of which hold faults."""
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
DEPOT = Path(__file__).with_name("Depot.tla")
NODES = ("supplier", "shop", "dock")
HOUR = 3600 * 10**9
FAULTS = ("next", "invariant", "guard", "obligation")


def life(dice: random.Random, fault_chance: float) -> Iterator[Json]:
    """One depot's steps. Each depends on all before it, so a lost or repeated one shows."""
    stock = 0

    def restock(amount: int, miscount: int = 0) -> Json:
        nonlocal stock
        stock += amount + miscount
        return {"node": "supplier", "action": "Stock", "args": [amount], "after": {"stock": stock}}

    for order in range(10**9):
        fault = dice.choice(FAULTS) if dice.random() < fault_chance else None
        if fault == "invariant" and not stock:
            yield restock(0)
        else:
            yield restock(dice.choice((1, 1, 1, 2)), miscount=fault == "next")
        yield {"node": "shop", "action": "Place", "args": [order]}
        for _ in range(4 if fault == "obligation" else 0):
            yield restock(0)
        stock -= 1
        yield {"node": "dock", "action": "Ship", "args": [order], "after": {"stock": stock},
               "guards": [] if fault == "guard" else ["Dock"]}
        if stock < 0:
            yield restock(1)


class Depots:
    def __init__(self, seed: int, count: int, fault_chance: float) -> None:
        self.dice = random.Random(seed)
        self.lives = [life(self.dice, fault_chance) for _ in range(count)]
        self.time = 0
        self.numbers = dict.fromkeys(NODES, 0)
        self.sections = 0
        self.events: list[Json] = []

    def number(self, event: Json) -> Json:
        self.numbers[event["node"]] += 1
        return {**event, "seq": self.numbers[event["node"]]}

    def advance(self, steps: int) -> list[Json]:
        """Every depot takes so many steps, some reported in halves. Then every node ticks."""
        events: list[Json] = []
        self.time += HOUR  # more than a daemon's clock runs on while the test waits
        for _ in range(steps):
            for index, depot in enumerate(self.lives):
                self.time += 10
                step, instance = next(depot), {"instance": f"depot {index}"}
                if self.dice.random() < 0.1:
                    events += [{"type": "acquire", "node": step["node"], "time": self.time,
                                **self.dice.choice([instance, {}])},
                               {"type": "release", "time": self.time + 5, **instance, **step}]
                else:
                    events.append({"acquire": self.time, "release": self.time + 5, **instance,
                                   **step})
        events += [{"type": "tick", "node": node, "time": self.time + 9} for node in NODES]
        events = [self.number(event) for event in events]
        self.sections += steps * len(self.lives)
        self.events += events
        return events
