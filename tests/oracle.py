"""Random graphs, and a slow router that shares nothing with the product."""

import heapq
import math
import random
from dataclasses import dataclass


@dataclass
class Model:
    nodes: list
    edges: dict  # id: (tail, head, cost)
    bans: set
    uturns: str
    places: dict

    def text(self):
        lines = [f"uturns: {self.uturns}"]
        lines += [f"n{n} @ {x} {y}" for n, (x, y) in self.places.items()] or [
            f"node: n{n}" for n in self.nodes
        ]
        for edge, (tail, head, cost) in self.edges.items():
            runs = [" -> ".join(f"e{e}" for e in ban[1:]) for ban in sorted(self.bans) if ban[0] == edge]
            lines.append(f"e{edge} = {cost}: n{tail} -> n{head}" + (" # " + ", ".join(runs) if runs else ""))
        return "\n".join(lines) + "\n"

    def exits(self, node):
        return [edge for edge, (tail, _, _) in self.edges.items() if tail == node]

    def _is_uturn(self, edge, onward):
        tail, head, _ = self.edges[edge]
        return tail != head and self.edges[onward][1] == tail

    def allows(self, driven, onward):
        route = (*driven, onward)
        if any(route[start:] in self.bans for start in range(len(driven))):
            return False
        if not driven or self.uturns == "anywhere" or not self._is_uturn(driven[-1], onward):
            return True
        last = driven[-1]
        others = [e for e in self.exits(self.edges[last][1]) if not self._is_uturn(last, e)]
        return self.uturns == "dead-ends" and all((last, e) in self.bans for e in others)

    def shortest(self, sources, targets, blind=False):
        """Dijkstra over whole histories: a state is the last edges driven, as many as any ban needs."""
        memory = max([2, *map(len, self.bans)]) - 1
        queue, seen = sorted((0, source, ()) for source in sources), set()
        while queue:
            cost, node, driven = heapq.heappop(queue)
            if node in targets:
                return cost
            if (node, driven) not in seen:
                seen.add((node, driven))
                for edge in self.exits(node):
                    if blind or self.allows(driven, edge):
                        _, head, length = self.edges[edge]
                        heapq.heappush(
                            queue, (cost + length, head, () if blind else (*driven, edge)[-memory:])
                        )
        return math.inf

    def is_legal(self, route):
        return all(self.allows(tuple(route[:at]), edge) for at, edge in enumerate(route))


def random_model(seed):
    """Loops, parallel edges, zero costs, ties, unreachable nodes; now and then a grid, or a hub of 70 exits."""
    rng = random.Random(seed)
    kind = "hub" if seed % 25 == 3 else "grid" if seed % 4 == 0 else "tangle"
    side = rng.randint(4, 8)
    count = side * side if kind == "grid" else rng.randint(1, 12) + 30 * (kind == "hub")
    nodes = rng.sample(range(10**12), count) if seed % 3 == 0 else list(range(1, count + 1))
    pairs = [
        (rng.choice(nodes), rng.choice(nodes))
        for _ in range(3 if kind == "grid" else rng.randint(0, 2 * count))
    ]
    if kind == "grid":
        pairs += [
            (nodes[i], nodes[i + 1]) for i in range(count - 1) if (i + 1) % side and rng.random() < 0.85
        ]
        pairs += [(nodes[i], nodes[i + side]) for i in range(count - side) if rng.random() < 0.85]
    pairs += [(b, a) for a, b in pairs if rng.random() < (0.85 if kind == "grid" else 0.5)]
    if kind == "hub":
        pairs += [(nodes[0], rng.choice(nodes)) for _ in range(70)] + [
            (rng.choice(nodes), nodes[0]) for _ in range(4)
        ]
    costs = rng.choice([[0, 0, 1, 2, 5], [1], [0.1, 0.2, 0.3, 0.7], list(range(1, 100)), [0, 1e-3, 7.5, 1e4]])
    ids = rng.sample(range(1, 5 * len(pairs) + 2), len(pairs))
    edges = {edge: (*pair, rng.choice(costs)) for edge, pair in zip(ids, pairs, strict=True)}
    places = (
        {n: (at % side + rng.randint(0, 1), at // side) for at, n in enumerate(nodes)} if seed % 5 else {}
    )
    model = Model(nodes, edges, set(), rng.choice(["anywhere", "dead-ends", "never"]), places)
    for _ in range(rng.randint(0, len(edges))):
        # Half of the bans begin inside an earlier one, so that they overlap.
        run = (
            list(rng.choice(sorted(model.bans))[1:])
            if model.bans and rng.random() < 0.5
            else [rng.choice(ids)]
        )
        length = rng.choice([2, 2, 2, 3, 3] + [4, 5] * (kind == "tangle"))
        while len(run) < length and (onward := model.exits(edges[run[-1]][1])):
            run.append(rng.choice(onward))
        if len(run) > 1:
            model.bans.add(tuple(run))
    if kind == "hub":
        approaches = [edge for edge, (_, head, _) in edges.items() if head == nodes[0]]
        model.bans |= {
            (a, onward) for a in approaches for onward in model.exits(nodes[0]) if rng.random() < 0.6
        }
    return model


def random_queries(model, seed, count=16):
    rng = random.Random(seed)
    sizes = [(1, 1)] * (count - 2) + [(2, 3), (3, 2)]
    return [(rng.choices(model.nodes, k=a), rng.choices(model.nodes, k=b)) for a, b in sizes]
