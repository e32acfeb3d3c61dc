"""The command line, scripts, and the answers of `reach`."""
import json
import re
import subprocess

from harness import ROOT, Case, job_shop, main


class CommandLine(Case):
    def test_exit_statuses(self):
        net = self.example("workshop")
        self.run_program(net, "-c", "reach a_sawing c_sawing")
        self.assertIn("did you mean reach?", self.run_program(net, "-c", "raech", status=1)[1])
        for wrong in (["--nonsense"], [net, net], ["--color=pink"], ["-c"]):
            self.assertIn("--help", self.run_program(*wrong, status=2)[1])

    def test_nothing_runs_if_the_net_does_not_load(self):
        answers = self.ask(self.write("bad.net", "pl p\ntr t [2,1]\n"), "info", status=1)
        self.assertEqual([(a["command"], a["ok"]) for a in answers], [("load", False)])
        self.assertTrue(answers[0]["error"].startswith("bad.net:2:6: "))

    def test_a_script_stops_at_a_failure_unless_it_keeps_going(self):
        net, script = self.example("workshop"), self.write("s.fs", "# first\ninfo;  fire a_drill\nwait 1\n")
        out, err = self.run_program(net, "-f", script, status=1)
        self.assertTrue(err.startswith("s.fs:2:8: a_drill cannot fire"), err)
        self.assertNotIn("waited", out)
        self.assertIn("waited", self.run_program(net, "-k", "-f", script, status=1)[0])

    def test_scripts_in_any_encoding(self):
        net = self.write("n.net", "tr café p -> q\npl p (1)\n")
        script = "interval café\u00a0[2;5]\nreach q\nexpect duration 2"
        for encoding, line_end in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r"), ("utf-16-be", "\n")):
            content = script.replace("\n", line_end).encode(encoding)
            self.assertIn("ok: duration 2", self.run_program(net, "-f", self.write("a b é.fs", content))[0])
            self.assertIn("ok: duration 2", self.run_program(net, feed=content)[0])

    def test_piped_input_is_answered_line_by_line(self):
        process = self.start("--json", stdin=subprocess.PIPE, bufsize=0)
        process.stdin.write(b"new\n")
        self.assertEqual(json.loads(process.stdout.readline())["command"], "new")

    def test_colour_and_ascii(self):
        net = self.example("workshop")
        self.assertNotIn("\033", self.run_program(net, "-c", "reach")[0])
        self.assertIn("\033[", self.run_program(net, "--color=always", "-c", "reach")[0])
        commands = "reach; critical; follow; forward; trace; set lanes transitions; timeline; check; help keys"
        self.assertTrue(self.run_program(net, "--ascii", "-c", commands)[0].isascii())
        self.assertTrue(self.run_program(net, "-c", commands, env={"LC_ALL": "C"})[0].isascii())

    def test_the_timeline_fits_the_width(self):
        for width in (40, 80, 133):
            out = self.run_program(self.example("workshop"), "-c", "reach", env={"COLUMNS": str(width)})[0]
            lanes = [line for line in out.splitlines() if line.endswith("%")]
            self.assertEqual([(line.split()[0], line.split()[-1], len(line)) for line in lanes],
                             [("saw", "100%", width - 1), ("drill", "56%", width - 1), ("paint", "67%", width - 1)])

    def test_every_example_in_help_works(self):
        before = {"undo": "mark saw 0", "redo": "mark saw 0; undo", "back": "run 3 seed 1", "expect": "info",
                  "compare": "reach; mark saw 2; reach", "forward": "reach; follow", "replay": "reach; export best.scn"}
        self.write("steps.fs", "info\n")
        for command in self.ask(self.example("workshop"), "help")[1]["commands"]:
            if command["name"] != "view":
                with self.subTest(command["name"]):
                    self.ask("workshop.net", before.get(command["name"], "reach"), command["example"], env={"EDITOR": "true"})

    def test_each_example_net_meets_its_expectations(self):
        nets = sorted((ROOT / "nets").glob("*.net"))
        self.assertGreaterEqual(len(nets), 6)
        for net in nets:
            with self.subTest(net.name):
                self.assertIn("ok: ", self.run_program(str(net), "-f", str(net.with_suffix(".fs")))[0])

    def test_a_miss_shows_both_values(self):
        answers = self.ask(self.example("workshop"), "reach", "expect duration 8", "expect status none", "expect date 1",
                           "expect a_done", "expect ready a_drill", "expect not ready a_saw", status=1)
        self.assertEqual([a["error"][:44] for a in answers[2:]], [
            "expected duration 8, but found 9", "expected status none, but found optimal", "expected date 1, but found 0",
            "expected marking a_done, but found a_raw=1 s", "expected a_drill ready, but found that a_dri",
            "expected a_saw not ready, but found that a_s"])


class Reach(Case):
    def reach(self, net, command, *before, **options):
        return self.ask(self.write("n.net", net), *before, command, **options)[-1]

    def test_json_fields(self):
        answer = self.reach("tr a [2,3] p -> q tr c [1,2] x -> tr b [3,3] q -> r pl p (1) pl x (1)", "reach using ip r steps 2 !x")
        self.assertEqual({k: answer[k] for k in ("command", "ok", "status", "duration", "lower_bound", "attained", "engine", "schedule")}, {
            "command": "reach", "ok": True, "status": "optimal", "duration": "5", "lower_bound": "5", "attained": True, "engine": "ip",
            "schedule": [{"date": "2", "fire": ["a", "c"]}, {"date": "5", "fire": ["b"]}]})

    def test_the_engine_follows_the_question(self):
        net = "tr a [1,2] p -> q pl p (1)"
        self.assertEqual(self.reach(net, "reach q")["engine"], "search")
        self.assertEqual(self.reach(net, "reach q steps 3")["engine"], "search")
        self.assertEqual(self.reach(net, "reach q steps 3 using ip")["engine"], "ip")

    def test_refusals_name_the_feature(self):
        for net, command, cause in (("tr a p?1 -> q", "reach q using paper", "a read arc from p to a"),
                                    ("tr a p*2 -> q", "reach q using paper", "a weight of 2 between p and a"),
                                    ("tr a -> q nt semantics 1 strong", "reach q using paper", "weak semantics"),
                                    ("tr a -> q pr a > b", "reach q using ip", "a priority of a over b"),
                                    ("tr a p!1 -> q", "reach q using ip", "a stopwatch arc from p to a")):
            self.assertIn(cause, self.reach(net, command, status=1)["error"])

    def test_unreachable_says_why(self):
        for net, goal, reason in (("tr a p -> q tr b q -> p pl p (1)", "p q", "p + q always holds one token"),
                                  ("tr a p -> q pl x", "x", "no transition fills x"),
                                  ("tr a -> p*2", "p=3", "no whole numbers of firings"),
                                  ("tr a p -> q r tr b q r -> s pl p (1) pl q (1)", "s q", "`set safe off`"),
                                  ("tr a p -> q tr b q r -> q s pl p (1) pl q (1) pl r (1)", "!p", "`set safe off`")):
            answer = self.reach(net, "reach " + goal)
            self.assertEqual(answer["status"], "unreachable")
            self.assertIn(reason, answer["reason"])

    def test_a_limit_that_no_run_attains(self):
        answer = self.reach("tr a ]2,3] p -> q pl p (1)", "reach q")
        self.assertEqual((answer["status"], answer["duration"], answer["attained"], answer["schedule"][0]["date"]), ("optimal", "2", False, "201/100"))
        self.assertEqual(self.reach("tr a ]2,3] p -> q pl p (1)", "reach q by 2")["status"], "none")

    def test_awkward_numbers_never_give_a_wrong_optimum(self):
        net = ("tr a [3000001,3000002] p m -> q m tr b [1/3,1/2] x m -> y m tr c [1/7,w[ y q -> z "
               "tr d [3000001,w[ p x -> z2 tr e [1/2,1] z2 -> z pl p (1) pl x (1) pl m (1)")
        for engine in ("auto", "ip", "paper", "search"):
            answer = self.reach(net, f"reach z steps 3 using {engine}")
            if engine != "paper" or answer["status"] == "optimal":
                self.assertEqual((answer["status"], answer["duration"]), ("optimal", "63000031/21"))
            else:
                self.assertIn("floating-point", answer["reason"])

    def test_raising_k_shows_each_improvement(self):
        for engine in ("ip", "paper"):
            out = self.run_program(self.example("shortcut"), "-c", f"reach using {engine}")[0]
            self.assertEqual(re.findall(r"(?m)^ +(\d+) +\d+ +\d+  (\d+)$", out), [("1", "10"), ("2", "10"), ("3", "6")])

    def test_from_here_keeps_the_clocks(self):
        answer = self.reach("tr a [5,5] p -> q tr b [9,w[ p -> q pl p (1)", "reach q from here", "wait 11/2")
        self.assertEqual((answer["duration"], answer["start"], answer["schedule"]), ("9", "11/2", [{"date": "9", "fire": ["b"]}]))

    def test_order_and_names_do_not_matter_and_answers_repeat(self):
        net = job_shop(8, 6, seed=3)
        first, again = (self.reach(net, "reach") for _ in range(2))
        other = self.reach("\n".join(reversed(net.replace("start", "z").replace(" m", " q").splitlines())), "reach")
        self.assertEqual(first["schedule"], again["schedule"])
        self.assertEqual([(a["status"], a["duration"]) for a in (first, other)], [("optimal", first["duration"])] * 2)

    def test_limits_end_with_a_run_and_a_true_bound(self):
        answer = self.reach(job_shop(20, 20, seed=1), "reach timeout 3")
        self.assertEqual(answer["status"], "feasible")
        self.assertLess(int(answer["lower_bound"]), int(answer["duration"]))
        unbounded = "tr grow [1,1] p -> p q tr end [2,2] p -> z pl p (1) nt semantics 1 strong nt safe 1 off"
        out = self.run_program(self.write("u.net", unbounded), "-c", "set memory 2; reach z")[0]
        self.assertIn("unknown", out)
        self.assertIn("Stopped by the memory limit", out)

    def test_the_critical_chain_adds_up(self):
        chain = self.ask(self.example("workshop"), "reach", "critical")[-1]["chain"]
        self.assertEqual(sum(int(link["adds"]) for link in chain), 9)
        self.assertEqual([link["transition"] for link in chain if link["adds"] != "0"][:2], ["c_saw_end", "a_saw_end"])


if __name__ == "__main__":
    main()
