"""Saving, the editor, replaying, and handing results to other tools."""
import csv
import json
import os
import re
import subprocess
import xml.dom.minidom

from harness import Case, eventually, job_shop, main

AWKWARD = ('tr {=1+1} [1,2] {<a&"b">} -> {$(touch x)\\\\n}\ntr {\033[2J é} [1/3,1] {$(touch x)\\\\n} -> {end}\n'
           'pl {<a&"b">} (1)\nnt goal 1 end\n')


class Saving(Case):
    def test_one_interval_is_one_line_in_the_files_own_encoding(self):
        text = "# café\r\ntr  a  [1,2]  p -> q\r\n\r\npl p (1)   # one\r\n"
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
            self.ask(self.write("a é.net", text.encode(encoding)), "interval a [3,4]", "save")
            self.assertEqual((self.folder / "a é.net").read_bytes(), text.replace("[1,2]", "[3,4]").encode(encoding))

    def test_mode_and_links_are_kept(self):
        real = self.folder / self.write("real.net", "pl p\n")
        real.chmod(0o640)
        (self.folder / "link.net").symlink_to("real.net")
        self.ask("link.net", "mark p 1", "save")
        self.assertEqual((real.read_text(), real.stat().st_mode & 0o777), ("pl p (1)\n", 0o640))
        self.assertTrue((self.folder / "link.net").is_symlink())
        self.assertEqual(sorted(os.listdir(self.folder)), ["link.net", "real.net"])

    def test_a_file_that_changed_on_disk_is_not_overwritten(self):
        process = self.start("--json", "-k", self.write("n.net", "pl p\n"), stdin=subprocess.PIPE, bufsize=0)
        process.stdout.readline()
        self.write("n.net", "pl other\n")
        process.stdin.write(b"save\n")
        self.assertIn("changed on disk", json.loads(process.stdout.readline())["error"])
        self.assertEqual(self.read("n.net"), "pl other\n")
        process.stdin.write(b"save force\n")
        eventually(lambda: self.read("n.net") == "pl p\n")

    def test_a_file_is_never_silently_rewritten_with_less(self):
        pipe = "<pnml><net><place id='p'><graphics><position x='12.5' y='7'/></graphics></place></net></pnml>"
        romeo = "<TPN><place id='1' label='p'/></TPN>"
        for content, cause in ((pipe, "would lose"), (romeo, "does not write")):
            self.assertIn(cause, self.ask(self.write("n.xml", content), "mark p 1", "save", status=1)[-1]["error"])
            self.assertEqual(self.read("n.xml"), content)
        self.ask(self.write("n.xml", pipe), "rename p q", "save n.ndr", "save m.pnml")
        self.assertIn("p 12.5 7 q 0 n", self.read("n.ndr"))
        self.assertIn('x="12.5" y="7"', self.read("m.pnml"))

    def test_goal_and_settings_come_back_in_every_format(self):
        for name in ("n.net", "n.ndr", "n.pnml"):
            self.ask(self.example("shortcut"), "goal exactly office", "set semantics strong", "set safe off", "save " + name)
            info = self.ask(name, "info")[1]
            self.assertEqual((info["goal"], info["semantics"], info["safe"]), ("exactly office", "strong", False))

    def test_fractions_get_a_word_about_tina(self):
        answers = self.ask(self.example("project"), "save", "scale", "save")
        self.assertIn("`scale`", answers[1]["warnings"][0])
        self.assertNotIn("warnings", answers[3])

    def test_the_editor(self):
        net = self.write("n.net", "pl p\n")
        self.write("mend.sh", 'if grep -q "\\[" "$1"; then sed -i "s/\\[2,1/[1,2/" "$1"; else echo "tr t [2,1]" >>"$1"; fi\n')
        answers = self.ask(net, "edit", "info", "edit", "show t", "undo", "info", status=1, env={"VISUAL": "sh mend.sh", "EDITOR": "false"})
        self.assertRegex(answers[1]["error"], r"(?s)\.net:2:6: .*Your text is kept")
        self.assertEqual((answers[2]["transitions"], answers[4]["interval"], answers[6]["transitions"]), (0, "[1,2]", 0))
        self.assertEqual(sorted(os.listdir(self.folder)), ["mend.sh", "n.net"])
        self.assertIn("cannot run the editor", self.ask(net, "edit", status=1, env={"EDITOR": "no-such-editor"})[1]["error"])

    def test_a_decimal_comma_locale_changes_nothing(self):
        self.tool("localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8")
        for name, env in (("c", {}), ("de", {"LOCPATH": str(self.folder), "LC_ALL": "de_DE.UTF-8"})):
            self.ask(self.example("project"), "interval dig_end [2.5,3]", "reach", f"export {name}.svg", f"export {name}.csv", f"save {name}.ndr", env=env)
        for extension in (".svg", ".csv", ".ndr"):
            self.assertEqual(self.read("c" + extension), self.read("de" + extension))


class Replaying(Case):
    NET = "tr a [0,9] p -> q tr b [0,1] q -> r tr c [5,6] x -> y pl p (1) pl x (1) nt semantics 1 strong"

    def replay(self, sequence, status=0):
        return self.ask(self.write("n.net", self.NET), "replay " + self.write("s.scn", sequence), status=status)[1]

    def dates(self, sequence):
        return [step["date"] for step in self.replay(sequence)["schedule"]]

    def test_delays_dates_and_untimed_sequences(self):
        self.assertEqual(self.dates("a@1.5 b@0.5\n# end"), ["3/2", "2"])
        self.assertEqual(self.dates("a$1.5 b$2"), ["3/2", "2"])
        self.assertEqual(self.dates("a c b  \n# accepting all\n"), ["4", "5", "5"])

    def test_the_first_illegal_move_is_named(self):
        self.assertRegex(self.replay("a$1\n c$5", 1)["error"], r"^s.scn:2:2: move 2 is illegal: c cannot fire: .* b must first fire")
        self.assertRegex(self.replay("a b b", 1)["error"], r"^s.scn:1:5: move 3 is illegal at any date: b cannot fire: it needs a token in q")
        self.assertIn("mixes timed and untimed", self.replay("a$1 b", 1)["error"])
        self.assertIn("empty", self.replay("", 1)["error"])

    def test_a_run_comes_back_whole(self):
        net = self.write("n.net", AWKWARD + "tr u x -> y tr v y -> x pl x (1) pl y (1)")
        trace = self.ask(net, "fire u v", "wait 1/7", "fire {=1+1}", "wait 2", "export r.scn", "export r.fs", "trace")[-1]["trace"]
        self.assertEqual(self.ask(net, "replay r.scn", "trace")[-1]["trace"], trace)
        self.assertEqual(self.ask(net, "source r.fs", "trace")[-1]["trace"], trace)
        self.ask(net, "interval {=1+1} [2,2]", "source r.fs", status=1)


class Exporting(Case):
    def test_a_name_stays_text(self):
        net = self.write("n.net", AWKWARD)
        out, err = self.run_program(net, "-c", "reach; show; critical; set lanes transitions; export r.svg; export r.csv; export r.json; export n.dot")
        self.assertNotIn("\033", out + err)
        labels = [node.firstChild.data for node in xml.dom.minidom.parse(str(self.folder / "r.svg")).getElementsByTagName("text") if node.firstChild]
        self.assertIn("{=1+1}", labels)
        rows = list(csv.DictReader(self.read("r.csv").splitlines()))
        self.assertEqual([(r["transition"], r["date_numerator"], r["date_denominator"]) for r in rows], [("'=1+1", "1", "1"), ("\ufffd[2J é", "4", "3")])
        self.assertEqual(json.loads(self.read("r.json"))["schedule"][1], {"date": "4/3", "fire": ["\033[2J é"]})
        self.tool("xmllint", "--noout", "r.svg")
        self.assertIn("&lt;a&amp;&quot;b&quot;&gt;", self.tool("dot", "-Tsvg", "n.dot"))
        self.ask(net, "export $(touch x) y.png", "rename {\033[2J é} t", "save n.pnml")
        self.assertTrue((self.folder / "$(touch x) y.png").read_bytes().startswith(b"\x89PNG"))
        self.assertFalse((self.folder / "x").exists())
        self.tool("xmllint", "--noout", "n.pnml")

    def test_without_graphviz_it_says_so(self):
        self.assertIn("graphviz", self.ask(self.example("workshop"), "export n.png", status=1, env={"PATH": "/nowhere"})[1]["error"])

    def test_graphs(self):
        answer = self.ask(self.example("deadlock"), "explore", "export g.aut", "export g.dot", "export net n.dot")[1]
        lines = self.read("g.aut").splitlines()
        self.assertEqual((lines[0], len(lines)), (f"des (0, {answer['edges']}, {answer['classes']})", answer["edges"] + 1))
        self.assertEqual(self.tool("dot", "-Tplain", "g.dot").count("\nnode "), answer["classes"])
        self.assertEqual(self.tool("dot", "-Tplain", "n.dot").count("\nnode "), 16)

    def test_other_solvers_get_our_optimum(self):
        shop = job_shop(2, 2, seed=5, longest=9).replace("start0_0", "{a b}").replace("start1_0", "{a-b}").replace("m0", "{é}")
        for net, steps in ((self.write("shop.net", shop), 6), (self.example("deliveries"), 5)):
            for engine, extension in ((e, x) for e in ("ip", "paper") for x in ("lp", "mps")):
                with self.subTest(f"{net} {engine} {extension}"):
                    best = self.ask(net, f"reach steps {steps}", f"export m.{extension} using {engine}")[1]["duration"]
                    self.tool("glpsol", "--lp" if extension == "lp" else "--freemps", "m." + extension, "--first", "-o", "glpk.out")
                    self.assertRegex(self.read("glpk.out"), rf"INTEGER OPTIMAL\nObjective: +objective = {best} ")
                    self.tool("cbc", "m." + extension, "solve", "solu", "cbc.out")
                    self.assertEqual(float(re.match(r"Optimal - objective value (\S+)", self.read("cbc.out"))[1]), int(best))
                    answer = self.ask(net, "replay cbc.out")[1]
                    self.assertEqual((answer["duration"], answer["goal_holds"]), (best, True))

    def test_solution_files(self):
        net = self.example("shortcut")
        highs = ("Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 6\n# Columns 4\nfire3.metro 1\nfire1.bus 0\n"
                 "fire1.tram 0.9999999\nfire2.express 1\n# Rows 1\ntotal 0\n\n# Dual solution values\n# Columns 1\nfire1.bus 1\n")
        self.assertEqual(self.ask(net, "replay " + self.write("h.sol", highs))[1]["duration"], "6")
        for content, cause in (("Infeasible - objective value 0\n 0 fire1.bus 1 0\n", "found no run"),
                               ("Optimal - objective value 1\n 0 fire1.bus 0.5 0\n", "neither 0 nor 1"),
                               ("Optimal - objective value 1\n 0 fire1.ship 1 0\n", "no transition"),
                               ("Optimal - objective value 1\n 0 fire1.metro 1 0\n", "metro cannot fire")):
            self.assertIn(cause, self.ask(net, "replay " + self.write("c.sol", content), status=1)[1]["error"])


if __name__ == "__main__":
    main()
