"""Nothing is misread or lost in silence, and the commands agree with each other."""
import os
import random
import subprocess

from harness import Case, main

ARCS = '<transition id="t"/><place id="q"/><arc id="a" source="p" target="t"/><arc id="b" source="t" target="q"/>'
MARKED = '<place id="p"><initialMarking><text>1</text></initialMarking></place>'


class Readers(Case):
    def load(self, body, *commands, status=0):
        return self.ask(self.write("n.pnml", f'<pnml><net id="n">{body}</net></pnml>'), *commands, status=status)

    def test_each_way_to_write_a_marking(self):
        for place in (' initialMarking="2">', "><initialMarking><value>Default,2</value></initialMarking>",
                      "><initialMarking><token><value>2</value></token></initialMarking>", "><marking><value>2</value></marking>"):
            load, state = self.load(f'<place id="p"{place}</place>' + ARCS, "state")
            self.assertEqual(state["marking"], {"p": 2}, place)

    def test_whatever_is_not_understood_is_named(self):
        for extra, word in (('<transition id="u" guard="x>1"/>', "guard"), ('<transition id="u"><sprocket>3</sprocket></transition>', "sprocket"),
                            ('<widget id="w"/>', "widget"), ('<arc id="c" source="q" target="t" gain="2"/>', "gain")):
            self.assertIn(word, " ".join(self.load(MARKED + ARCS + extra)[0]["warnings"]))
        self.assertNotIn("warnings", self.load(MARKED + ARCS + '<graphics><position x="1" y="2"/></graphics>')[0])

    def test_arcs_that_are_elements_of_their_own(self):
        load, reach = self.load(MARKED + ARCS + '<inhibitorArc source="p" target="t" weight="1"/>', "reach q")
        self.assertEqual(reach["status"], "unreachable")

    def test_a_final_marking_is_the_goal(self):
        final = '<finalmarkings><marking><place idref="q"><text>1</text></place></marking></finalmarkings>'
        self.assertEqual(self.load(MARKED + ARCS + final, "reach")[1]["schedule"], [{"date": "0", "fire": ["t"]}])

    def test_tapaal_loads_only_without_time(self):
        body = '<place id="p" initialMarking="1" invariant="&lt; inf"/><transition id="t"/><arc id="a" source="p" target="t" type="timed" inscription="%s"/>'
        self.assertEqual(self.load(body % "[0,inf)", "info")[1]["arcs"], 1)
        self.assertIn("TAPAAL", self.load(body % "[2,5]", status=1)[0]["error"])

    def test_strangers_are_refused_by_name(self):
        for content, tool in (("PLACE p, q;\nMARKING p: 1;\n", "LoLA"), ("<tpn-editor/>", "ORIS"), ("|0|\n|\nf 0 2 0 1 0 0 0\n", "GreatSPN")):
            self.assertIn(tool, self.ask(self.write("n.txt", content), status=1)[0]["error"])

    def test_a_name_of_two_words(self):
        self.assertEqual(self.ask(self.write("n.net", "net two words\ntr t p -> q\n"), "info")[1]["name"], "two words")


class Saving(Case):
    NET = "tr t [1,2] p -> q\npl p (1)\n"

    def test_links_and_attributes_survive(self):
        path = self.folder / self.write("n.net", self.NET)
        try:
            os.setxattr(path, "user.origin", b"lab")
        except OSError:
            self.skipTest("no extended attributes here")
        self.ask("n.net", "mark q 1", "save")
        self.assertEqual(os.getxattr(path, "user.origin"), b"lab")
        os.link(path, self.folder / "twin.net")
        self.ask("n.net", "interval t [3,4]", "save")
        self.assertIn("[3,4]", self.read("twin.net"))

    def test_the_file_behind_standard_output_is_not_replaced(self):
        with open(self.folder / "log", "a") as log:
            print("earlier", file=log, flush=True)
            self.run_program(self.write("n.net", self.NET), "-c", "save /dev/stdout", stdout=log)
        self.assertRegex(self.read("log"), r"(?s)^earlier\n.*tr t \[1,2\]")

    def test_an_edit_leaves_the_other_lines_of_a_drawing(self):
        kept = "p 10.0  20.0 p 2K n\n"
        self.ask(self.write("n.ndr", kept + "t 50.0 20.0 t 0 w n\ne p t 1 n\nh n\n"), "interval t [1,2]", "save")
        self.assertIn(kept, self.read("n.ndr"))

    def test_a_script_edits_as_single_commands_do(self):
        """`set timeout` between two edits keeps them from being deferred."""
        for seed in range(8):
            chance = random.Random(seed)
            forms = ("pl p{0}", "tr t{0} [1,{1}] p{1} -> p{2}", "mark p{0} 1", "arc p{0} t{1}", "arc t{1} p{0}", "interval t{0} [0,{1}]", "tr t{0} : x{1}", "pl p{0} (1) t{1} ->")
            edits = [chance.choices(forms, (9, 20, 9, 9, 9, 9, 3, 1))[0].format(*(chance.randint(max(1, i // 4 - 9), i // 4 + 3) for _ in range(3))) for i in range(500)]
            results = []
            for gap in ("\n", "\nset timeout\n"):
                self.write("s.fs", gap.join(edits + ["show"] + ["undo"] * 150 + ["show", "redo", "show"]))
                out = self.start("-k", "--json", "-f", "s.fs", stderr=subprocess.STDOUT).communicate(timeout=300)[0].decode()
                results.append([line if '"ok":true' in line else "error" for line in out.splitlines() if '"command":"set"' not in line])
            self.assertEqual(*results)

    def test_graph_labels_stay_apart_and_short(self):
        self.ask(self.write("n.net", "tr {a\"b} p -> q\ntr {a'b} p -> r\ntr a_b p -> s\npl p (1)\n"), "explore", "export g.aut")
        self.assertEqual(len({line.split(",")[1] for line in self.read("g.aut").splitlines()[1:]}), 3)
        self.ask(self.write("n.net", "".join(f"pl place_{i} (1)\n" for i in range(3000))), "explore", "export graph g.dot")
        self.tool("dot", "-Tplain", "g.dot")


class Vocabulary(Case):
    def test_dead_ends_are_told_apart(self):
        for net, kind in (("tr a p -> q", "deadlocks"), ("pl x (1) tr a [0,1] p -> q tr b q -> q tr s [2,2] x p?1 ->", "expired"), ("pl q (1) tr a [0,1] p -> q nt semantics 1 strong", "time_locks")):
            _, graph, check = self.ask(self.write("n.net", "pl p (1) " + net), "explore", "check")
            self.assertEqual([k for k in ("deadlocks", "expired", "time_locks") if graph[k]], [kind])
            self.assertEqual("deadlock" in [finding["kind"] for finding in check["findings"]], kind == "deadlocks")

    def test_answers_say_when_the_safe_rule_changed_them(self):
        net, questions = self.write("n.net", "tr a [1,1] -> p\n"), ("explore", "reach p>=2", "always p<=1", "eventually p>=2", "classes")
        self.assertEqual([answer["held_back"] for answer in self.ask(net, *questions)[1:]], [True] * len(questions))
        for question in questions:
            self.assertIn("set safe off", "".join(self.run_program(net, "-c", question)))

    def test_a_livelock_needs_a_goal_that_is_out_of_reach(self):
        net = "pl s (1) tr win s -> done tr lose s -> a tr on a -> b tr back b -> a nt goal 1 done "
        for more, kinds in (("", ["livelock"]), ("tr out b -> done", [])):
            self.assertEqual([finding["kind"] for finding in self.ask(self.write("n.net", net + more), "check")[1]["findings"]], kinds)

    def test_an_unfinished_check_is_not_headed_as_clean(self):
        net = "".join(f"pl p{i} (1) tr a{i} [1,{i + 2}] p{i} -> q{i} tr b{i} [1,3] q{i} -> p{i}\n" for i in range(30)) + "nt semantics 1 strong"
        out, _ = self.run_program(self.write("n.net", net), "-c", "set memory 1; check")
        self.assertRegex(out, "(?m)^not finished")


class Goals(Case):
    def test_patterns_and_names_that_are_keywords(self):
        net = self.write("n.net", "pl s (1) tr a [1,1] s -> j1_done or tr b [2,2] or -> j2_done\n")
        goals = {"all(j*_done)": "3", "any(j*_done)": "1", "sum(j*)>=2": "3", "or": "1", "b": "3", "enabled b": "1", "!s => j2_done": "0"}
        self.assertEqual([answer["duration"] for answer in self.ask(net, *(f"reach {goal}" for goal in goals))[1:]], list(goals.values()))
        self.assertIn("x*", self.ask(net, "reach any(x*)", status=1)[1]["error"])

    def test_a_saved_formula_follows_a_rename(self):
        self.ask(self.write("n.net", "pl p (1) tr a [1,1] p -> q tr b [2,2] q -> r\n"), "goal r or (q+p>=2)", "rename r end", "save")
        self.assertEqual(self.ask("n.net", "reach")[1]["duration"], "3")

    def test_rules_and_their_hint(self):
        net = self.write("n.net", "pl p (1) tr a [0,1] p -> q tr b [2,3] p -> r\n")
        load, weak, _, strong = self.ask(net, "reach r", "set rules tina", "reach r")
        self.assertIn("set rules tina", load["hint"])
        self.assertEqual((weak["status"], strong["status"]), ("optimal", "unreachable"))
        self.assertIn("strong", self.run_program("--rules", "tina", net, "-c", "info")[0])

    def test_a_class_can_be_followed(self):
        net = self.write("n.net", "pl p (1) tr a [1,2] p -> q tr b [0,3] q -> r nt semantics 1 strong\n")
        _, listed, _, state = self.ask(net, "classes", "follow class 1", "state")
        self.assertEqual((listed["classes"][1]["domain"], state["marking"]), (["0 <= b <= 3"], {"q": 1}))


if __name__ == "__main__":
    main()
