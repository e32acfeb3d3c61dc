"""Sweeps, remedies, slack, remembered answers, marking by hand, patterns, and the prompt's usual commands."""
import csv
import itertools
import os
import random
import shutil
from collections import Counter
from fractions import Fraction

import judge
from harness import Case, job_shop, main

NETS = int(40 * float(os.environ.get("FIRESTEP_EFFORT", 1)))
BAKERY = """tr bread_in dough oven -> baking\ntr bread_out [4,4] baking pending -> bread oven\ntr bread_due [0,3] promised -> pending on_time
pl dough (1)\npl oven (1)\npl promised (1)\npl pending (1)\nnt goal 1 {bread on_time}\n"""


def random_nets():
    """Bounded nets of every kind of arc and rule, each with a goal that wants some places marked."""
    for seed in range(NETS):
        chance = random.Random(seed)
        net = judge.Net(chance, many=seed % 4 == 0)
        wanted = [f"p{chance.choice((1, 2))}", f"p{chance.choice((4, 5))}"] + [f"!p{chance.choice((0, 3))}"] * (seed % 2)
        yield chance, net.text() + "nt goal 1 {%s}\n" % " ".join(wanted), wanted


def outcome(answer):
    return answer["status"], answer.get("duration")


def enablings(states, schedule, name):
    """How often the transition's clock starts, in the states before and after each step."""
    starts = [Fraction(state["date"]) - Fraction(state["clocks"][name]) if name in state["clocks"] else None for state in states]
    fired = [False] + [name in step["fire"] for step in schedule]
    return sum(start is not None and (start != before or fires) for before, start, fires in zip([None] + starts, starts, fired))


class Properties(Case):
    def test_each_row_of_a_sweep_equals_a_fresh_solve(self):
        statuses = set()
        for chance, text, _ in random_nets():
            sweeps = (f"sweep interval t{chance.randrange(7)} 0..3", f"sweep mark p{chance.randrange(6)} 0..2", "sweep")
            net = self.write("n.net", text)
            reachable = "duration" in self.ask(net, "reach")[1]
            *swept, shown, undone = self.ask(net, *sweeps[:2 + reachable], "show", "undo", status=1)[1:]
            self.assertEqual((shown["text"], undone["ok"]), (text, False))
            rows = [row for sweep in swept for row in sweep["rows"]]
            fresh = self.ask(net, *(f"load n.net force; {row['edit']}; reach" for row in rows))[3::3]
            self.assertEqual(list(map(outcome, rows)), list(map(outcome, fresh)), text)
            statuses |= {row["status"] for row in rows}
        self.assertEqual(statuses, {"optimal", "unreachable"})

    def test_every_remedy_works_and_the_conflict_is_smallest(self):
        offered = Counter()
        for chance, text, wanted in random_nets():
            net, limit = self.write("n.net", text), chance.choice(("", "by 1", "by 2"))
            why = self.ask(net, f"why goal {limit}")[1]
            if "conflict" not in why:
                self.assertIn("duration", self.ask(net, f"reach {limit}")[1])
                continue
            for remedy in why["remedies"]:
                self.assertIn("duration", self.ask(net, f"{remedy['edit']}; reach {limit}")[-1], (text, limit, remedy))
                offered[remedy["edit"].split()[0]] += 1
            fewer = [" ".join(some) for some in itertools.combinations(wanted, len(why["conflict"]) - 1) if some]
            answers = self.ask(net, *(f"reach {goal} {limit}" for goal in [" ".join(why["conflict"]), *fewer]))[1:]
            self.assertEqual(["duration" in answer for answer in answers], [False] + [True] * len(fewer), (text, limit, why))
        self.assertLessEqual({"mark", "interval"}, set(offered))

    def test_sweeps_and_remedies_from_here_equal_fresh_solves(self):
        seen = Counter()
        for chance, text, _ in random_nets():
            net, place = self.write("n.net", text), chance.randrange(6)
            past = f"run 2 seed {chance.randrange(99)}; mark p{chance.randrange(6)} 0 now"
            sweeps = (f"sweep mark p{place} 0..2 from here", f"sweep interval t{chance.randrange(7)} 0..2 from here")
            *_, here, why, marks, intervals, state = self.ask(net, past, "reach from here", "why goal from here", *sweeps, "state")
            self.assertEqual(state, self.ask(net, past, "state")[-1])
            rows = marks["rows"] + intervals["rows"] + (self.ask(net, past, "sweep from here")[-1]["rows"] if "duration" in here else [])
            for row in rows + why.get("remedies", []):
                *edits, fresh = self.ask(net, past, row["edit"], "reach from here")[3:]
                broken = any("the run keeps" in warning for edit in edits for warning in edit.get("warnings", ()))
                self.assertEqual(broken, row.get("status") == "unknown", (text, past, row))
                if not broken:
                    self.assertEqual(outcome({"status": "optimal", **row}), outcome(fresh), (text, past, row))
                seen[row.get("status", "remedy")] += 1
        self.assertLessEqual({"optimal", "unreachable", "remedy"}, set(seen))

    def test_slack_can_be_used_up_and_no_more(self):
        shops = [job_shop(3, 3, seed, 9) + "nt semantics 1 strong\n" * (seed % 2) + "pl m0 (1)\n" * (seed % 3 == 0) for seed in range(NETS // 5)]
        roomy, judged = 0, Counter()
        for text in shops + [text for _, text, _ in random_nets()]:
            net = self.write("n.net", text)
            best = self.ask(net, "reach")[1]
            if not best.get("schedule"):
                continue
            slacks = self.ask(net, "reach", "slack")[2]["slack"]
            self.write("order.scn", "".join(f"#! step {len(step['fire'])}\n{' '.join(step['fire'])}\n" for step in best["schedule"]))
            states = self.ask(net, "reach", "follow", "state", *["forward; state"] * len(best["schedule"]))[3::2]
            counts, duration = Counter(it["transition"] for it in slacks), Fraction(best["duration"])
            for name, slack in ((it["transition"], Fraction(it["slack"])) for it in slacks if counts[it["transition"]] == 1):
                used = self.ask(net, f"interval {name} +{slack}", "reach")[2]
                # A later upper bound can also open a faster run; without one, the edit only takes runs away.
                kept = text in shops or "w[" in self.ask(net, f"show {name}")[1]["interval"]
                (self.assertEqual if kept else self.assertLessEqual)(Fraction(used["duration"]), duration, (text, name, slack))
                roomy += slack > 0
                # It also lifts the deadlines of the times that the transition is enabled and does not fire.
                if text in shops or "strong" not in text or enablings(states, best["schedule"], name) == 1:
                    judged["strong" in text and text not in shops] += 1
                    process = self.start("--json", net, "-c", f"interval {name} +{slack + Fraction(1, 2)}; replay order.scn; expect date {duration}")
                    self.assertIn(b'"ok":false', process.communicate()[0].splitlines()[-1], (text, name, slack))
        self.assertGreater(roomy, NETS)
        self.assertTrue(judged[True] and judged[False], judged)

    def test_planning_on_from_a_marking_set_by_hand(self):
        """At date 0 it is the same as an edit, whatever invariants the net had."""
        for chance, text, _ in random_nets():
            change = f"mark p{chance.randrange(6)} {chance.randint(0, 1 if 'safe 1 on' in text else 3)}"
            net = self.write("n.net", text)
            by_hand = self.ask(net, f"{change} now", "reach from here", "eventually from here")
            edited = self.ask(net, change, "reach", "eventually")
            self.assertEqual((outcome(by_hand[2]), by_hand[3]["holds"]), (outcome(edited[2]), edited[3]["holds"]), (text, change))


class Examples(Case):
    def test_slack_lets_firings_pass_each_other(self):
        slack = {it["transition"]: it["slack"] for it in self.ask(self.example("workshop"), "reach", "slack")[2]["slack"]}
        self.assertEqual([slack[name] for name in ("c_saw_end", "b_drill_end", "c_paint_end", "b_saw_end")], ["0", "2", "1", "0"])
        self.assertIn("─→", self.run_program("workshop.net", "-c", "reach; slack; timeline")[0].rpartition("optimal")[2])
        self.assertIn("stopwatches", self.ask(self.example("preemption"), "reach", "slack", status=1)[2]["error"])

    def test_why_goal_takes_up_a_miss_from_here(self):
        why = self.ask(self.example("workshop"), "fire b_drill", "mark saw 0 now", "reach from here", "why goal")[-1]
        self.assertEqual([remedy["edit"] for remedy in why["remedies"]], ["mark saw 1 now"])

    def test_remedies_are_small(self):
        edits = [it["edit"] for it in self.ask(self.write("b.net", BAKERY), "why goal")[1]["remedies"]]
        self.assertEqual([edit in edits for edit in ("interval bread_due [0,4]", "set safe off", "mark dough 2")], [True, True, False])
        why = self.ask(self.example("workshop"), "mark paint 0", "why goal")[2]
        self.assertEqual((len(why["conflict"]), [it["edit"] for it in why["remedies"]]), (1, ["mark paint 1"]))
        why = self.ask("workshop.net", "mark paint 0", "mark saw 0", "why goal")[3]
        self.assertEqual([set(it["edit"].split("; ")) for it in why["remedies"]], [{"mark paint 1", "mark saw 1"}])
        why = self.ask(self.example("watchdog"), "set semantics strong", "why goal by 5")[2]
        self.assertLessEqual({"set semantics weak", "interval bark [3,5]"}, {it["edit"] for it in why["remedies"]})
        why = self.ask("workshop.net", "reach by 8", "why goal")[2]
        self.assertEqual((why["status"], why["duration"], why["smallest"]), ("none", "9", True))

    def test_a_sweep_ranks_gains_and_is_exported(self):
        rows = self.ask(self.example("workshop"), "interval *_saw_end *2", "sweep", "export sweep s.csv")[2]["rows"]
        self.assertEqual([(row["edit"], row["gain"]) for row in rows[:2]], [("mark saw 2", "6"), ("interval b_saw_end [4,4]", "4")])
        self.assertEqual([row["edit"] for row in csv.DictReader(self.read("s.csv").splitlines())], [row["edit"] for row in rows])
        rows = self.ask(self.write("b.net", BAKERY), "sweep interval bread_due 3..4 step 1/2")[1]["rows"]
        self.assertEqual([(row["edit"][-7:], row["status"]) for row in rows[1:]], [("[0,7/2]", "unreachable"), ("e [0,4]", "optimal")])
        for command, complaint in (("sweep mark oven 3..1", "must rise"), ("sweep mark oven 1..5000", "limit of 1000"), ("sweep mark oven 1", "4..9"),
                                   ("sweep interval bread_out low 3..9", "empty"), ("sweep from here", "nothing to gain"), ("export sweep s.csv", "no sweep")):
            self.assertIn(complaint, self.ask("b.net", command, status=1)[1]["error"])

    def test_answers_are_remembered(self):
        commands = ("reach", "interval b_saw_end [6,6]", "reach", "compare", "mark saw 0", "reach", "answers", "recall 2", "undo", "follow")
        _, first, _, second, compared, _, third, answers, recalled, _, followed = self.ask(self.example("workshop"), *commands)
        self.assertNotIn("was", first)
        self.assertEqual(second["was"], {"answer": 1, "status": "optimal", "duration": "9", "edits": "the interval of b_saw_end changed"})
        self.assertIn({"transition": "b_saw_end", "was": "9", "date": "11"}, compared["moved"])
        self.assertEqual((third["status"], third["was"]["duration"]), ("unreachable", "11"))
        self.assertEqual([(it["outcome"], it["edits"]) for it in answers["answers"]], [
            ("optimal 9", ""), ("optimal 11", "the interval of b_saw_end changed from [4,4] to [6,6]"), ("unreachable", "the marking of saw changed from 1 to 0")])
        self.assertEqual((recalled["schedule"], recalled["stale"], followed["moves"]), (second["schedule"], True, len(second["schedule"])))
        self.assertIn("11 (was 9, before the interval of b_saw_end changed)", self.run_program("workshop.net", "-c", "; ".join(commands[:3]))[0])

    def test_a_marking_set_by_hand_is_carried_everywhere(self):
        moves = "fire a_saw; wait 1; mark drill 0 now; fire a_saw_end; goto date 5; mark drill +1 now; fire a_drill"
        net = self.example("workshop")
        trace, state = self.ask(net, moves, "export a.scn; export a.fs; export a.csv", "interval c_saw [1,9]; rename drill bit; undo", "trace", "state")[-2:]
        self.assertEqual([step for step in trace["trace"] if "mark" in step], [{"date": "1", "fire": [], "mark": {"drill": 0}}, {"date": "5", "fire": [], "mark": {"drill": 1}}])
        for command in ("replay a.scn", "source a.fs"):
            again = self.ask(net, command, "trace", "state")[-2:]
            self.assertEqual((again[0]["trace"], again[1]["marking"]), (trace["trace"], state["marking"]))
        self.assertIn("(mark drill 0)", self.read("a.csv"))
        self.assertIn("drill=0", self.run_program(net, "-c", moves + "; timeline")[0])
        self.assertEqual(self.ask(net, moves, "goto date 2", "state")[-1]["marking"].get("drill"), None)
        self.assertEqual(self.ask(net, moves, "goto date 2; back", "state")[-1]["marking"]["drill"], 1)
        self.assertEqual(self.ask(net, moves, "reach from here")[-1]["duration"], "14")
        self.assertIn("safe rule", self.ask(net, "mark saw 2 now", status=1)[1]["error"])

    def test_a_pattern_makes_one_edit(self):
        net = self.example("workshop")
        answers = self.ask(net, "interval *_saw_end *0.9", "transitions ?_saw_end", "mark *_raw +1", "remove a_*", "info", "undo; undo; undo", "show")
        self.assertEqual([node["text"].split()[2] for node in answers[2]["nodes"]], ["[27/10,27/10]", "[18/5,18/5]", "[9/5,9/5]"])
        self.assertEqual((answers[3]["nodes"], answers[5]["places"], answers[5]["transitions"], answers[5]["goal"]), (3, 13, 8, "b_done c_done"))
        self.assertEqual(answers[-1]["text"], self.read(net))
        for command, complaint in (("interval *_end -3", "negative"), ("mark z* 1", "no place matches"), ("mark * -1", "fewer than none")):
            self.assertIn(complaint, self.ask(net, command, status=1)[1]["error"])
        self.write("s.fs", "mark j*_0 0\ninterval end0_0 *2\n")
        shown = self.ask(self.write("big.net", job_shop(8, 8, 1, 1)), "source s.fs", "show j7_0", "show end0_0")
        self.assertEqual((shown[-2]["initial"], shown[-1]["interval"]), (0, "[2,2]"))

    def test_tasks_and_pictures_of_a_schedule(self):
        self.ask(self.example("workshop"), "reach", "export tasks t.csv")
        rows = list(csv.DictReader(self.read("t.csv").splitlines()))
        self.assertEqual((len(rows), rows[0]), (7, {"task": "c_sawing", "resource": "saw", "start": "0", "end": "2"}))
        if shutil.which("rsvg-convert"):
            self.ask("workshop.net", "reach", "export schedule s.png", "export schedule s.pdf")
            self.assertEqual([(self.folder / name).read_bytes()[1:4] for name in ("s.png", "s.pdf")], [b"PNG", b"PDF"])

    def test_the_prompt_meets_people_halfway(self):
        (self.folder / "sub").mkdir()
        self.write("sub/abp.net", "tr a p -> q\ntr b p -> r\ntr {1} r -> s\npl p (1)\n")
        commands = ("cd sub", "ls", "open abp", "fire", "why", "step 2", "fire", "cd ..", "delete s", "save", "solve r", "help tina", "clear", "history", "exit", "pwd")
        answers = self.ask(self.example("workshop"), *commands)[1:]
        self.assertEqual((answers[1]["files"], answers[2]["command"], answers[-1]["command"]), (["abp.net"], "load", "quit"))
        self.assertEqual([[it["name"] for it in answer["enabled"]] for answer in answers[3:5]], [["a", "b"]] * 2)
        self.assertEqual((answers[5]["fired"], answers[6]["fired"]), (["b"], ["1"]))
        self.assertNotIn("-> s", self.read("sub/abp.net"))
        self.assertIn("optimal: 9", self.run_program(feed=(self.read("workshop.net") + "reach\n").encode())[0])
        self.assertLess(len(self.run_program("-c", "help")[0].splitlines()), 24)


if __name__ == "__main__":
    main()
