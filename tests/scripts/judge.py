"""Random nets and formulas, and brute force over a grid of dates. It shares no code with the product."""
import itertools
from fractions import Fraction
from types import SimpleNamespace

MOST_STATES = 3000


class Net:
    """A state is a marking, the clocks of each transition, oldest first, and the last step."""

    def __init__(self, chance, priorities=False, stopwatches=False, many=False):
        self.strong, self.many = chance.random() < 0.7, many
        self.safe = not many and chance.random() < 0.5
        self.places = range(6)
        self.initial = tuple((1 if self.safe else chance.randint(1, 2)) if p % 3 == 0 else 0 for p in self.places)
        rigid = self.strong and (priorities or stopwatches) and chance.random() < 0.5
        self.all = [self.transition(chance, p, rigid, stopwatches) for p in [*self.places, chance.choice(self.places)]]
        order = chance.sample(range(len(self.all)), 4 if priorities else 0)
        self.above = [(a, b) for a in order[:2] for b in order[2:]]
        # Whole dates are enough where every bound is closed, or where no date is left to choose.
        self.is_exact = rigid or not (priorities or stopwatches)

    def transition(self, chance, source, rigid, stopwatches):
        def neighbour(p):
            return p // 3 * 3 + (p + chance.choice((1, 1, 1, 2))) % 3

        def maybe(odds):
            return [chance.choice(self.places)] if chance.random() < odds else []

        low = chance.randint(0, 3)
        high = low if rigid else chance.choice((low, low + 1, low + 2, low + 2, None))
        takes = [source] + [p for p in maybe(0.4) if p // 3 != source // 3]
        gives = [neighbour(p) for p in takes] if chance.random() < 0.9 else []
        return SimpleNamespace(low=low, high=high, takes=takes, gives=gives, reads=maybe(0.1), inhibitors=maybe(0.1),
                               runners=maybe(0.1 * stopwatches), stoppers=maybe(0.4 * stopwatches))

    def text(self):
        lines = [f"pl p{p} ({self.initial[p]})" for p in self.places]
        for number, t in enumerate(self.all):
            kinds = ((t.takes, ""), (t.reads, "?1"), (t.inhibitors, "?-1"), (t.runners, "!1"), (t.stoppers, "!-1"))
            inputs = " ".join(f"p{p}{sign}" for places, sign in kinds for p in places)
            lines.append(f"tr t{number} [{t.low},{'w[' if t.high is None else f'{t.high}]'} {inputs} -> " + " ".join(f"p{p}" for p in t.gives))
        lines += [f"pr t{a} > t{b}" for a, b in self.above]
        lines += [f"nt semantics 1 {'strong' if self.strong else 'weak'}", f"nt safe 1 {'on' if self.safe else 'off'}"]
        return "\n".join(lines + ["nt servers 1 many"] * self.many) + "\n"

    def degree(self, t, marking):
        if any(not marking[p] for p in t.reads) or any(marking[p] for p in t.inhibitors):
            return 0
        return min([marking[p] for p in t.takes] + [1] * (not self.many))

    def start(self):
        return self.initial, tuple((0,) * self.degree(t, self.initial) for t in self.all), ()

    @staticmethod
    def runs(t, marking):
        return all(marking[p] for p in t.runners) and not any(marking[p] for p in t.stoppers)

    def wait(self, state, delay, unit=1):
        marking, clocks, last = state
        later = tuple(tuple(c + delay * self.runs(t, marking) for c in own) for t, own in zip(self.all, clocks))
        late = any(own and t.high is not None and own[0] > t.high * unit for t, own in zip(self.all, later))
        return None if delay < 0 or (self.strong and late) else (marking, later, last)

    def ripe(self, state, number, unit):
        t = self.all[number]
        return [c for c in state[1][number] if self.runs(t, state[0]) and t.low * unit <= c and (t.high is None or c <= t.high * unit)]

    def fire(self, state, step, unit=1):
        marking, clocks, _ = state
        members = [self.all[n] for n in step]
        if any(not self.ripe(state, n, unit) for n in step) or any(b in step and self.ripe(state, a, unit) for a, b in self.above):
            return None
        if any(set(a.takes) & set(b.reads) or set(a.gives) & set(b.inhibitors) for a, b in itertools.permutations(members, 2)):
            return None
        middle = [marking[p] - sum(p in t.takes for t in members) for p in self.places]
        after = tuple(middle[p] + sum(p in t.gives for t in members) for p in self.places)
        if min(middle) < 0 or (max(after) > 1 if self.safe else len(step) > 1):
            return None
        fresh = []
        for n, t in enumerate(self.all):
            left = list(clocks[n])
            if n in step:
                left.remove(self.ripe(state, n, unit)[0])
            kept = min(len(left), self.degree(t, middle), self.degree(t, after))
            fresh.append(tuple(left[len(left) - kept:]) + (0,) * (self.degree(t, after) - kept))
        return after, tuple(fresh), tuple(step)

    def replay(self, schedule):
        """The date and the state at the start and after each step."""
        trail = [(0, self.start())]
        for step in schedule:
            date, members = Fraction(step["date"]), sorted(int(name[1:]) for name in step["fire"])
            state = self.wait(trail[-1][1], date - trail[-1][0])
            state = self.fire(state, members) if state and members else state
            assert state, f"an illegal step: {step}"
            trail.append((date, state))
        return trail

    def graph(self):
        """For each state, where firings and where one tick lead. None if there are too many."""
        self.unit = 1 if self.is_exact else 2
        caps = [(t.low if t.high is None else t.high) * self.unit + 1 for t in self.all]
        edges, pending = {}, [self.start()]
        while pending and len(edges) < MOST_STATES:
            if (state := pending.pop()) in edges:
                continue
            ripe = [n for n in range(len(self.all)) if self.ripe(state, n, self.unit)]
            steps = [step for size in range(len(ripe) if self.safe else 1) for step in itertools.combinations(ripe, size + 1)]
            fired = [after for step in steps if (after := self.fire(state, step, self.unit))]
            later = self.wait(state, 1, self.unit)
            later = later and (later[0], tuple(tuple(min(c, cap) for c in own) for own, cap in zip(later[1], caps)), later[2])
            edges[state] = fired, later
            pending += fired + [later] * bool(later)
        return None if pending else edges


def formula(net, chance, depth=2):
    """Its text, and a function of a state."""
    p, q, n, k = chance.choice(net.places), chance.choice(net.places), chance.randrange(len(net.all)), chance.randint(0, 2)
    if depth and chance.random() < 0.55:
        (a, f), (b, g) = formula(net, chance, depth - 1), formula(net, chance, depth - 1)
        return chance.choice(((f"({a} or {b})", lambda s: f(s) or g(s)), (f"({a} and {b})", lambda s: f(s) and g(s)),
                              (f"({a} {b})", lambda s: f(s) and g(s)), (f"(not {a})", lambda s: not f(s)),
                              (f"({a} => {b})", lambda s: not f(s) or g(s))))
    return chance.choice(3 * [(f"p{p}", lambda s: s[0][p] > 0)] + [
        (f"(p{p}+2*p{q}>{k})", lambda s: s[0][p] + 2 * s[0][q] > k), (f"(p{p}!=p{q}+{k})", lambda s: s[0][p] != s[0][q] + k),
        (f"(sum(p*)<={k})", lambda s: sum(s[0]) <= k), (f"(fires t{n})", lambda s: n in s[2]),
        (f"(enabled t{n})", lambda s: bool(s[1][n])), ("deadlock", lambda s: not any(s[1]))])


def earliest(edges, starts, meets):
    """Ticks from one of the states to one that meets the formula, or None."""
    seen, layer = set(), list(starts)
    for ticks in itertools.count():
        later = []
        while layer:
            if (state := layer.pop()) and state not in seen:
                if meets(state):
                    return ticks
                seen.add(state)
                layer += edges[state][0]
                later.append(edges[state][1])
        if not (layer := later):
            return None


def entered(net, edges):
    return {net.start()} | {after for fired, _ in edges.values() for after in fired}


def is_dead(edges, state):
    seen = set()
    while state and state not in seen and not edges[state][0]:
        seen.add(state)
        state = edges[state][1]
    return not state or state in seen


def longest(edges, starts, meets, counts_firings=False):
    """The most ticks, or firings, on a path from the states until the formula is met; infinite if there is no most."""
    best, pending = dict.fromkeys(starts, 0), list(starts)
    while pending:
        state = pending.pop()
        if best[state] > len(best):
            return float("inf")
        if not meets(state):
            fired, later = edges[state]
            for after, cost in [(after, counts_firings) for after in fired] + [(later, not counts_firings)] * bool(later):
                if best.get(after, -1) < best[state] + cost:
                    best[after] = best[state] + cost
                    pending.append(after)
    return max(best.values(), default=None)


def can_avoid(edges, starts, meets):
    dead_end = earliest({s: ([], None) if meets(s) else e for s, e in edges.items()}, starts, lambda s: not meets(s) and is_dead(edges, s))
    return dead_end is not None or longest(edges, starts, meets, True) == float("inf")


def watch_starts(net, edges, begins, ends):
    """The states in which a watch that was not running starts."""
    seen, starts, pending = set(), set(), [(net.start(), False, True)]
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            state, running, is_new = node
            if is_new and not running and begins(state):
                starts.add(state)
            running = (running or begins(state)) and not ends(state) if is_new else running
            fired, later = edges[state]
            pending += [(after, running, True) for after in fired] + [(later, running, False)] * bool(later)
    return starts
