"""Random graphs, and a slow router that shares nothing with the product."""

import heapq
import itertools
import math
import random
from dataclasses import dataclass, field

LARGEST_COST = 1e100


@dataclass
class Model:
    nodes: list
    edges: dict  # id: (tail, head, cost)
    bans: set
    uturns: str
    places: dict
    prices: dict = field(default_factory=dict)  # run: cost
    private: set = field(default_factory=set)  # edges that are destination-only
    closed: set = field(default_factory=set)
    turning_places: set = field(default_factory=set)  # nodes

    def text(self):
        lines = [f"uturns: {self.uturns}"]
        lines += [f"n{n} @ {x} {y}" for n, (x, y) in self.places.items()] or [
            f"node: n{n}" for n in self.nodes
        ]
        lines += [f"turning: n{n}" for n in sorted(self.turning_places)]
        for edge, (tail, head, cost) in self.edges.items():
            runs = [" -> ".join(f"e{e}" for e in ban[1:]) for ban in sorted(self.bans) if ban[0] == edge]
            runs += [
                " -> ".join(f"e{e}" for e in run[1:]) + f" = {price}"
                for run, price in self.prices.items()
                if run[0] == edge
            ]
            lines.append(f"e{edge} = {cost}: n{tail} -> n{head}" + (" # " + ", ".join(runs) if runs else ""))
        return "\n".join(lines) + "\n"

    def exits(self, node):
        return [edge for edge, (tail, _, _) in self.edges.items() if tail == node and edge not in self.closed]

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
        node = self.edges[last][1]
        others = [e for e in self.exits(node) if not self._is_uturn(last, e)]
        is_dead_end = all((last, e) in self.bans or e in self.private for e in others)
        return self.uturns == "dead-ends" and (is_dead_end or node in self.turning_places)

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

    def price(self, driven, onward):
        route = (*driven, onward)
        return sum(self.prices.get(route[start:], 0) for start in range(len(driven)))

    def is_return(self, edge):
        """Whether the edge leads from a private road back to a public one."""
        public = (ends[:2] for other, ends in self.edges.items() if other not in self.private | self.closed)
        return edge in self.private and any(self.edges[edge][1] in ends for ends in public)

    def best_trip(self, source, stops, target, blind=False):
        """The fewest returns to public roads, and then the least cost.

        A place is a list of spots, and a spot a node or (edge, fraction). The search's state is a whole
        history and the number of places passed.
        """
        memory = max([2, *map(len, self.bans), *map(len, self.prices)]) - 1
        places, returns = [*stops, target], {edge: self.is_return(edge) for edge in self.private}
        queue, seen = [], set()

        def drive(score, driven, edge, start, passed):
            _, head, length = self.edges[edge]
            at = start
            while ahead := [
                s[1] for s in places[passed] if isinstance(s, tuple) and s[0] == edge and s[1] >= at
            ]:
                at, passed = min(ahead), passed + 1
                if passed == len(places):
                    heapq.heappush(queue, ((score[0], score[1] + (at - start) * length), passed, head, ()))
                    return
            score = (score[0] + returns.get(edge, 0), score[1] + (1 - start) * length)
            heapq.heappush(queue, (score, passed, head, () if blind else (*driven, edge)[-memory:]))

        for spot in source:
            if not isinstance(spot, tuple):
                heapq.heappush(queue, ((0, 0), 0, spot, ()))
            elif spot[0] not in self.closed:
                drive((0, 0), (), *spot, 0)
        while queue:
            score, passed, node, driven = heapq.heappop(queue)
            while passed < len(places) and node in places[passed]:
                passed += 1
            if passed == len(places):
                return score
            if (passed, node, driven) not in seen:
                seen.add((passed, node, driven))
                for edge in self.exits(node):
                    if self.allows(driven, edge):
                        drive((score[0], score[1] + self.price(driven, edge)), driven, edge, 0, passed)
        return math.inf, math.inf

    def ways_back(self, edge):
        tail, head, _ = self.edges[edge]
        return [other for other in self.exits(head) if other != edge and self.edges[other][1] == tail]

    def best_turning_trip(self, source, stops, target):
        """As `best_trip`, but the route may turn round at a stop, and then has driven only the way back.

        At a node that takes a U-turn that no ban holds, and costs its price. Any pass may count as the stop.
        """
        memory = max([2, *map(len, self.bans), *map(len, self.prices)]) - 1
        places, held = [*stops, target], {pair for ban in self.bans for pair in itertools.pairwise(ban)}
        queue, seen, order = [], set(), itertools.count()

        def reach(score, passed, spot, driven):
            heapq.heappush(queue, (score, next(order), passed, spot, driven))

        for spot in source:
            if not isinstance(spot, tuple) or spot[0] not in self.closed:
                reach((0, 0), 0, spot, spot[:1] if isinstance(spot, tuple) else ())
        while queue:
            (returns, cost), _, passed, spot, driven = heapq.heappop(queue)
            if passed == len(places):
                return returns, cost
            if (passed, spot, driven) in seen:
                continue
            seen.add((passed, spot, driven))
            is_there = spot in places[passed]
            if is_there:
                reach((returns, cost), passed + 1, spot, driven)
            may_turn = is_there and passed < len(stops) and driven
            backs = self.ways_back(driven[-1]) if may_turn else []
            if isinstance(spot, tuple):
                edge, at = spot
                _, head, length = self.edges[edge]
                for back in backs:
                    reach((returns, cost), passed + 1, (back, 1 - at), (back,))
                for other in places[passed]:
                    if isinstance(other, tuple) and other[0] == edge and other[1] > at:
                        reach((returns, cost + (other[1] - at) * length), passed, other, driven)
                reach((returns + self.is_return(edge), cost + (1 - at) * length), passed, head, driven)
                continue
            for back in backs:
                if (turn := (driven[-1], back)) not in held:
                    price = self.prices.get(turn, 0)
                    reach((returns, cost + price), passed + 1, (back, 0), (back,))
            for edge in self.exits(spot):
                if self.allows(driven, edge):
                    reach(
                        (returns, cost + self.price(driven, edge)),
                        passed,
                        (edge, 0),
                        (*driven, edge)[-memory:],
                    )
        return math.inf, math.inf

    def cost_of(self, route, first_fraction=0, last_fraction=1):
        shares = [1] * (len(route) - 1) + [last_fraction] if route else []
        if route:
            shares[0] -= first_fraction
        return sum(shares[at] * self.edges[e][2] + self.price(route[:at], e) for at, e in enumerate(route))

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
    model.turning_places = {node for node in nodes if seed % 2 and rng.random() < 0.3}
    return model


def random_queries(model, seed, count=16):
    rng = random.Random(seed)
    sizes = [(1, 1)] * (count - 2) + [(2, 3), (3, 2)]
    return [(rng.choices(model.nodes, k=a), rng.choices(model.nodes, k=b)) for a, b in sizes]


def priced_model(seed):
    """With priced runs; some have private roads or closed ones too."""
    model, rng = random_model(seed), random.Random(-seed)
    edges = sorted(model.edges)
    known = sorted(model.bans)
    for _ in range(rng.randint(0, 2 * len(edges)) if seed % 7 else 0):
        run = list(rng.choice(known)[1:]) if known and rng.random() < 0.3 else [rng.choice(edges)]
        length = rng.choice([2, 2, 2, 3] + [4] * (len(edges) < 40))
        while len(run) < length and (onward := model.exits(model.edges[run[-1]][1])):
            run.append(rng.choice(onward))
        if len(run) > 1 and tuple(run) not in model.bans:
            model.prices[tuple(run)] = rng.choice([0.5, 1, 3, 20, 150])
            known.append(tuple(run))
    if seed % 3 == 1:
        roads = {frozenset(model.edges[edge][:2]) for edge in edges if rng.random() < 0.2}
        model.private = {e for e in edges if frozenset(model.edges[e][:2]) in roads and rng.random() < 0.9}
    if seed % 5 == 2:
        model.closed = {edge for edge in edges if rng.random() < 0.1}
        model.private -= model.closed
    return model


def lopsided_model(seed):
    """With destination-only roads, and with costs and prices of very different magnitudes."""
    model, rng = priced_model(seed), random.Random(f"lopsided {seed}")
    edges = sorted(model.edges.keys() - model.closed)
    share = rng.choice([0.1, 0.25, 0.5])
    roads = {frozenset(model.edges[edge][:2]) for edge in edges if rng.random() < share}
    model.private = {e for e in edges if frozenset(model.edges[e][:2]) in roads and rng.random() < 0.9}
    scale = rng.choice([1, 1, 1, 1e-9, 1e-290, 1e40])
    extremes = rng.choice([[1e13], [LARGEST_COST], [0, 1e-290, 1e-9, 1e13, 1e17, LARGEST_COST]])
    share = rng.choice([0.03, 0.1, 0.3])

    def changed(cost):
        return rng.choice(extremes) if rng.random() < share else cost * scale

    model.edges = {edge: (tail, head, changed(cost)) for edge, (tail, head, cost) in model.edges.items()}
    model.prices = {run: price for run, old in model.prices.items() if (price := changed(old))}
    return model


def random_trips(model, seed, count=12):
    """Source, stops and target. Many lie on one edge, on a ban's edges, or at one node."""
    rng = random.Random(seed)
    edges = sorted(model.edges)
    in_runs = [edge for run in (*sorted(model.bans), *model.prices) if len(run) > 2 for edge in run]

    def place(before):
        if before and rng.random() < 0.25:
            spot = rng.choice(before)
            if not isinstance(spot, tuple):
                return spot
            edge = spot[0]
            if rng.random() < 0.3:
                return rng.choice(model.edges[edge][:2])
        elif not edges or rng.random() < 0.4:
            return rng.choice(model.nodes)
        else:
            edge = rng.choice(in_runs if in_runs and rng.random() < 0.4 else edges)
        return edge, rng.choice([0, 0.25, 0.5, 0.75, 1]), rng.random() < 0.3

    trips = []
    for _ in range(count):
        places = []
        for _ in range(rng.choice([2, 2, 3, 3, 4, 5])):
            places.append(place(places))
        trips.append(places)
    return trips


def name_of(place):
    return f"e{place[0]}{'~' if place[2] else '@'}{place[1]}" if isinstance(place, tuple) else f"n{place}"


def spots_of(model, place):
    """A place is a node, or (edge, fraction, either way). These graphs' edges have no shapes."""
    if not isinstance(place, tuple):
        return [place]
    edge, fraction, either_way = place
    if not either_way:
        return [(edge, fraction)]
    ends = model.edges[edge][:2]
    along = [(other, fraction) for other, road in model.edges.items() if road[:2] == ends]
    against = [other for other, road in model.edges.items() if road[:2] == ends[::-1] and other != edge]
    return along + [(other, 1 - fraction) for other in against]
