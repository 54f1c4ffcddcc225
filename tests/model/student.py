"""A student who has the roads on paper and follows the Steps tab. Of the product, only its texts are read.

The pseudocode says which rules apply. What a speed-up has prepared (estimates, ranks, which shortcuts
exist, what is ruled out) is taken from the board; all else is worked out and compared.
"""

import math
import re
from dataclasses import dataclass, field

ROUNDED = 0.021  # estimates are shown to two decimals
SUM = re.compile(r"(\S+)(?: \+ (\S+) to turn)? \+ (\S+) = (\S+): (.*)")
RESULTS = (
    r"queued (?P<queued>[^,]+)(?:, estimate (?P<estimate>\S+)|, rank (?P<rank>\S+))?(?:, ignoring .*)?",
    r"no better than (?P<rival>.+) at (?P<rival_cost>[^ ]+?)(?:, ignoring .*)?",
    r"(?P<ruled_out>.+) is ruled out, as .+",
    r"wins no exit of (?P<no_exit>.+)",
)


def value(text):
    return float(text.replace(",", ""))


def edges_in(text):
    return tuple(map(int, re.findall(r"\be(\d+)", text)))


def histories(name):
    """The last roads that a name says were driven."""
    if road := re.fullmatch(r"road (e\d+)(?: after (.*))?", name):
        return [edges_in(road[2] or "") + edges_in(road[1])]
    return [edges_in(way) for way in name.partition(" via ")[2].split(" or ")]


def place_of(label):
    """The node or copy whose exits a label shares with others."""
    name = label.partition(" #")[0]
    return name if name.startswith("copy") else name.partition(" via ")[0]


@dataclass
class Entry:
    name: str
    cost: float
    order: float  # with the estimate, or the rank
    driven: tuple = ()
    exits: set = field(default_factory=set)


class Student:
    def __init__(self, model, board, target=None):
        """Without a target node, the board is trusted on where the search ends."""
        self.model, self.target = model, target
        self.code = "\n".join(line.text for line in board.code)
        self.obeys_bans = "banned" in self.code or "legal" in self.code
        self.has_labels = "label" in self.code
        self.by_rank = "lowest rank" in self.code
        self.slack = ROUNDED if "estimate" in self.code else 0
        self.begin(board)

    def begin(self, board):
        self.queues = [{row[1]: self.start(table, row) for row in table.rows} for table in board.queues]
        self.reached = [dict(queue) for queue in self.queues]
        self.taken = [{} for _ in self.queues]
        self.is_over = False
        self.joined = math.inf
        beaten = re.search(r"ost to beat: (\S+)", board.best)
        self.best = value(beaten[1]) if beaten else math.inf
        if len(self.queues) == 2 and not self.by_rank:
            for name in self.queues[0]:
                self.meet(self.reached, name)

    def start(self, table, row):
        cells = dict(zip(table.headings, row, strict=True))
        order = cells["Rank"] if self.by_rank else cells.get("Sum", row[0])
        return Entry(
            row[1],
            value(row[0]),
            value(order),
            histories(row[1])[0],
            set(edges_in(cells.get("Allowed exits", ""))),
        )

    def meet(self, sides, name):
        if all(name in side for side in sides):
            self.best = min(self.best, sum(side[name].cost for side in sides))

    def node_of(self, name):
        if name.startswith("road"):
            return self.model.edges[histories(name)[0][-1]][1]
        return None if "dummy" in name else int(re.search(r"n(\d+)", name)[1])

    def check_queues(self, board):
        for table, queue in zip(board.queues, self.queues, strict=True):
            assert table.size == len(table.rows) == len({row[1] for row in table.rows})
            assert {row[1]: value(row[0]) for row in table.rows} == {n: e.cost for n, e in queue.items()}
            for row in table.rows if self.has_labels else ():
                assert set(edges_in(row[2])) == queue[row[1]].exits
        if len(self.queues) == 2 and board.best.startswith("Best"):
            assert value(board.best.rpartition("= ")[2]) == self.best
        elif len(self.queues) == 2 and "beat" not in board.best:
            assert self.best == math.inf

    def heads(self):
        due = [[e for e in queue.values() if not self.by_rank or e.cost < self.best] for queue in self.queues]
        return [min((entry.order for entry in side), default=math.inf) for side in due]

    def may_go_on(self):
        """The answers to the loop's question; both, if rounding leaves it open."""
        heads = self.heads()
        if any("dummy" in name for queue in self.queues for name in queue) and len(heads) == 2:
            return {True}
        if len(heads) == 1:
            return {heads[0] < math.inf and not self.is_over} if self.target else {True, False}
        if self.by_rank:
            return {min(heads) < math.inf}
        least = sum(heads) if "heads add up" in self.code else min(heads)
        return {least + error < self.best for error in (-self.slack, self.slack)}

    def next_side(self):
        if len(self.queues) == 1 or "the dummy source" in self.queues[0]:
            return 0
        if "the dummy target" in self.queues[1]:
            return 1
        forward, backward = map(len, self.queues) if "shorter queue" in self.code else self.heads()
        return int(backward < forward)

    def check_turn(self, side, text):
        name, reason = text.split(" is next: ")
        sizes, heads = list(map(len, self.queues)), self.heads()
        compared = sizes if "shorter queue" in self.code else heads
        holds = {
            "the dummies go first.": any("dummy" in entry for entry in self.queues[side]),
            "the other queue is empty.": not sizes[1 - side],
            "its queue is shorter.": sizes[side] < sizes[1 - side],
            "its head is cheaper.": heads[side] < heads[1 - side],
            "it has the lowest rank.": self.by_rank and heads[side] <= heads[1 - side],
            "it wins a tie.": not side and compared[0] == compared[1],
        }
        assert name == ("Forward", "Backward")[side] and holds[reason]

    def step(self, before, after):
        """Takes the next step by the rules, and holds both boards to it."""
        assert True in self.may_go_on()
        side = self.next_side()
        assert [table.is_next for table in before.queues] == [side == at for at in range(len(self.queues))]
        if len(self.queues) == 2:
            self.check_turn(side, before.turn)
        least = self.heads()[side]
        entry = self.queues[side].pop(before.queues[side].rows[0][1])
        assert entry.order <= least + self.slack
        sentence = after.narration.sentence
        opening = "Take" if len(self.queues) == 1 else ("Forward, take", "Backward, take")[side]
        told = re.match(rf"{opening} {re.escape(entry.name)} at ([\d.,]+?)[ :]", sentence)
        assert told and value(told[1]) == entry.cost
        self.taken[side][entry.name] = entry
        if self.by_rank:
            self.meet(self.taken, entry.name)
        if self.arrives(entry, sentence):
            assert not after.exits and ": it is at " in sentence
            self.best, self.is_over = entry.cost, True
        elif stall := re.search(r"the higher (.+) at (\S+) reaches it for (\S+), so it stalls", sentence):
            assert "stall" in self.code and not after.exits
            assert self.reached[side][stall[1]].cost == value(stall[2]) <= value(stall[3]) < entry.cost
        else:
            self.relax(side, entry, after.exits)
        if join := re.search(r"the table joins .* for (\S+) in all", sentence):
            assert "table" in self.code and value(join[1]) < self.best
            self.joined = value(join[1])

    def arrives(self, entry, sentence):
        if len(self.queues) == 2 or self.target is None:
            return ": it is at " in sentence
        if "dummy" in self.code:
            return entry.name == "the dummy target"
        return self.node_of(entry.name) == self.target

    def relax(self, side, entry, rows):
        node = self.node_of(entry.name)
        if node is not None and not side:
            assert set(self.model.exits(node)) <= {edges_in(road)[0] for road, _ in rows if edges_in(road)}
        for road, text in rows:
            roads = edges_in(road)
            if found := SUM.fullmatch(text):
                so_far, turn, length, total = (value(part or "0") for part in found.groups()[:4])
                assert so_far == entry.cost and so_far + turn + length == total
                result = next(filter(None, (re.fullmatch(form, found[5]) for form in RESULTS))).groupdict()
                head = next(iter(result.values()))
                if node is not None and roads:
                    self.check_arc(*((head, entry.name) if side else (entry.name, head)), roads, turn, length)
                    assert side or self.turn_cost(entry.driven, roads) == turn
                self.offer(side, entry, roads, head, total, result)
            else:
                self.check_skipped(entry, roads[0], text)

    def turn_cost(self, driven, roads):
        """Infinite if the roads may not be driven on."""
        total = 0
        for road in roads if self.obeys_bans else ():
            total += self.model.price(driven, road) if self.model.allows(driven, road) else math.inf
            driven = (*driven, road)
        return total

    def check_arc(self, tail, head, roads, turn, length):
        """The names alone must explain the arc."""
        edges = self.model.edges
        assert sum(edges[road][2] for road in roads) == length
        assert (edges[roads[0]][0], edges[roads[-1]][1]) == (self.node_of(tail), self.node_of(head))
        if "if the turn is banned, skip it" in self.code:
            return  # one entry for each node, whose name says nothing of the way there
        assert all(self.turn_cost(driven, roads) == turn for driven in histories(tail))
        routes = [(*driven, *roads) for driven in histories(tail)]
        assert any(route[len(route) - len(way) :] == way for way in histories(head) for route in routes)

    def check_skipped(self, entry, road, text):
        is_banned = self.turn_cost(entry.driven, [road]) == math.inf
        assert text.startswith("banned") == is_banned
        if "another label" in text:
            assert road not in entry.exits
        elif not is_banned:
            assert "shortcut" in self.code and ("upward" in self.code or "rank" not in text)

    def offer(self, side, entry, roads, name, cost, result):
        order = cost + value(result.get("estimate") or "0")
        new = Entry(name, cost, value(result["rank"]) if self.by_rank and "queued" in result else order)
        new.driven = (*entry.driven, *roads)
        if self.has_labels:
            assert roads[0] in entry.exits
            self.claim_exits(new, "queued" in result)
            return
        rival = self.reached[side].get(name)
        assert ("rival" in result) == (rival is not None and rival.cost <= cost)
        if "rival" in result:
            assert value(result["rival_cost"]) == rival.cost
        elif "ruled_out" in result:
            assert "skip it if" in self.code
        else:
            self.queues[side][name] = self.reached[side][name] = new
            if len(self.queues) == 2 and not self.by_rank:
                self.meet(self.reached, name)

    def claim_exits(self, new, is_queued):
        assert "in a tie, the older keeps it" in self.code and "unless it is at the target" in self.code
        others = [label for label in self.reached[0].values() if place_of(label.name) == place_of(new.name)]
        for road in self.model.exits(node := self.node_of(new.name)):
            owner = next((label for label in others if road in label.exits), None)
            held_at = owner.cost + self.turn_cost(owner.driven, [road]) if owner else math.inf
            if new.cost + self.turn_cost(new.driven, [road]) < held_at:
                new.exits.add(road)
                if owner:
                    owner.exits.remove(road)
        assert is_queued == (bool(new.exits) or node == self.target)
        if is_queued:
            assert new.name not in self.reached[0]
            self.queues[0][new.name] = self.reached[0][new.name] = new
        for label in others:
            if not label.exits and node != self.target:
                self.queues[0].pop(label.name, None)

    def answer(self):
        """The route's cost, once the board has no more steps."""
        assert False in self.may_go_on()
        return min(self.joined, self.best)
