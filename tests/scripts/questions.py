"""Each question against brute force. Where a grid of dates can miss runs, what it does find must
not contradict the answer, and every run of the answer must be legal."""
import os
import random
from fractions import Fraction

import judge
from harness import Case, main

NETS = int(150 * float(os.environ.get("FIRESTEP_EFFORT", 1)))


class Questions(Case):
    def hold(self, **kinds):
        verdicts = set()
        for seed in range(NETS):
            chance = random.Random(seed)
            net = judge.Net(chance, **kinds)
            (f, begins), (g, meets) = judge.formula(net, chance, 1), judge.formula(net, chance)
            if not (edges := net.graph()):
                continue
            questions = (f"reach {g}", f"always {g}", f"eventually {g}", f"eventually {g} after {f}", f"delay to {g}", f"delay from {f} to {g}")
            # A limit on memory, unlike one on time, ends a search without end at the same point everywhere.
            reach, always, *rest = self.ask(self.write("n.net", net.text()), "set memory 2", *questions)[2:]
            with self.subTest(seed=seed, net=net.text(), questions=questions):
                self.judge_fastest(net, edges, meets, reach, {"optimal": True, "unreachable": False}.get(reach["status"]))
                self.judge_fastest(net, edges, lambda s: not meets(s), always, None if always["holds"] is None else not always["holds"])
                self.judge_eventually(net, edges, [net.start()], meets, rest[0])
                self.judge_eventually(net, edges, list(filter(begins, judge.entered(net, edges))), meets, rest[1])
                self.judge_delay(net, edges, [net.start()], meets, rest[2])
                self.judge_delay(net, edges, judge.watch_starts(net, edges, begins, meets), meets, rest[3])
            verdicts |= {("always", always["holds"]), ("eventually", rest[1]["holds"])}
        self.assertLessEqual({(question, verdict) for question in ("always", "eventually") for verdict in (True, False)}, verdicts)

    def assert_agrees(self, net, smaller, larger):
        (self.assertEqual if net.is_exact else self.assertLessEqual)(smaller, larger)

    def judge_fastest(self, net, edges, meets, answer, is_reached):
        ticks = judge.earliest(edges, [net.start()], meets)
        if is_reached is None:
            return self.assertFalse(net.is_exact, answer)
        self.assert_agrees(net, ticks is not None, is_reached)
        if is_reached:
            date, state = net.replay(answer["schedule"])[-1]
            self.assertTrue(meets(state))
            self.assertEqual(date == Fraction(answer["duration"]), answer["attained"])
        if ticks is not None:
            self.assert_agrees(net, Fraction(answer["duration"]) * net.unit, ticks)

    def judge_eventually(self, net, edges, starts, meets, answer):
        if answer["holds"] is None:
            return self.assertFalse(net.is_exact, answer)
        self.assert_agrees(net, judge.can_avoid(edges, starts, meets), not answer["holds"])
        if not answer["holds"]:
            states = [state for _, state in net.replay(answer["schedule"])][answer.get("loop", -1):]
            self.assertFalse(any(map(meets, states)))
            self.assertEqual(states[0][0], states[-1][0])

    def judge_delay(self, net, edges, starts, meets, answer):
        if not answer["complete"]:
            return self.assertFalse(net.is_exact, answer)
        net.replay(answer.get("schedule", []))
        least, most, endless = judge.earliest(edges, starts, meets), judge.longest(edges, starts, meets), float("inf")
        self.assert_agrees(net, Fraction(answer["shortest"]) * net.unit if answer["shortest"] else endless, endless if least is None else least)
        claimed = {None: -1, "unbounded": endless}.get(answer["longest"]) or Fraction(answer["longest"]) * net.unit
        self.assert_agrees(net, -1 if most is None else most, claimed)

    def test_the_program_agrees_with_the_search(self):
        statuses = set()
        for seed in range(2 * NETS):
            chance = random.Random(seed)
            net = judge.Net(chance, many=seed % 2 == 0)
            goal, meets = judge.formula(net, chance)
            question = f"reach {goal} not {judge.formula(net, chance, 0)[0]} steps {chance.randint(1, 5)}" + " from here" * (seed % 3 == 0)
            search, program = self.ask(self.write("n.net", net.text()), f"run {seed % 4 + 1} seed 1", question, question + " using ip alone")[-2:]
            verdicts = [(answer["status"].replace("unreachable", "none"), answer.get("duration")) for answer in (search, program)]
            self.assertEqual(*verdicts, f"{question}\n{net.text()}")
            statuses.add((program["status"], program["proof"]))
        self.assertLessEqual({("optimal", "integer program"), ("none", "integer program")}, statuses)

    def test_plain_nets(self):
        self.hold()

    def test_priorities(self):
        self.hold(priorities=True)

    def test_stopwatches(self):
        self.hold(stopwatches=True)

    def test_many_servers(self):
        self.hold(many=True)

    def test_many_servers_with_priorities(self):
        self.hold(many=True, priorities=True)

    def test_many_servers_with_stopwatches(self):
        self.hold(many=True, stopwatches=True)

    def test_priorities_with_stopwatches(self):
        self.hold(priorities=True, stopwatches=True)

    def test_like_processes_change_no_delay(self):
        """The same net, with its processes told apart by places that they only read."""
        saved = 0
        for seed in range(NETS // 5):
            chance = random.Random(seed)
            lows = [chance.randint(0, 2) for _ in range(3)]
            bounds = [f"[{low},{low + chance.randint(0, 2)}]" for low in lows]
            back, stopped = chance.choice(("idle", "done")), chance.choice(("", "lock!1"))
            answers = []
            for apart in (0, 1):
                text = "pl lock (1)\nnt semantics 1 strong\nnt safe 1 off\n" + "".join(
                    f"pl idle{i} (1)\npl tag{i} ({1 + apart * i})\ntr ask{i} {bounds[0]} idle{i} tag{i}?1 {stopped} -> waits{i}\n"
                    f"tr get{i} {bounds[1]} waits{i} lock -> holds{i}\ntr put{i} {bounds[2]} holds{i} -> {back}{i} lock\n" for i in range(3))
                questions = ("delay from waits0 to holds0", "delay from any(holds*) to lock", "delay to sum(waits*)>=2")
                answers.append(self.ask(self.write("n.net", text), "set memory 2", *questions)[2:])
            for alike, distinct in zip(*answers):
                if alike["complete"] and distinct["complete"]:
                    self.assertEqual(*([answer.get(key) for key in ("shortest", "longest", "longest_attained")] for answer in (alike, distinct)), text)
                    self.assertEqual("schedule" in alike, "schedule" in distinct, text)
                    saved += alike["states"] < distinct["states"]
        self.assertGreater(saved, NETS // 5)


if __name__ == "__main__":
    main()
