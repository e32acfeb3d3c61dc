"""The full-screen view, in a real terminal."""
import os
import re
import signal

from harness import ROOT, children_of, eventually, job_shop, main
from tmux import TerminalCase


class View(TerminalCase):
    def open(self, net=None, **options):
        self.launch(f"{net or self.example('workshop')} --view", **options)
        self.expect("Transitions")

    def find(self, text):
        return next((row, line.index(text)) for row, line in enumerate(self.expect(text).splitlines()) if text in line)

    def test_the_bakery_is_built_by_keys_alone(self):
        self.launch("--view", size=(120, 40))
        self.expect("The net is empty")
        for place in ("dough", "oven", "baking_bread", "bread", "batter", "baking_cake", "cake", "icd"):
            self.type("p" + place)
        self.type("niced")
        for name, interval, inputs, outputs in (("bread_in", "", "dough oven", "baking_bread"), ("bread_out", "[4,4]", "baking_bread", "bread oven"),
                                                ("cake_in", "", "batter oven", "baking_cake"), ("cake_out", "[3,3]", "baking_cake", "cake oven"),
                                                ("ice", "[2,2]", "cake", "iced")):
            self.type("t" + name)
            self.type("e" + interval)
            for source, target in [(place, name) for place in inputs.split()] + [(name, place) for place in outputs.split()]:
                self.type("/" + source)
                self.type("a/" + target)
                self.press("Enter")
        for place in ("dough", "oven", "batter"):
            self.type("/" + place)
            self.type("e1")
        self.type("tmistake")
        self.expect("[▸ mistake]")
        self.press("D")
        for place in ("bread", "iced"):
            self.type("/" + place)
            self.press("g")
        self.press("A", "J", "r")
        self.expect("optimal: 7", "(● oven)", "(◎ iced)", without="mistake")
        self.press("s", "Enter")
        self.expect("saved")
        self.assertIn("nt positions 1", self.read("untitled.net"))

    def test_a_double_click_fires_and_the_run_plays(self):
        self.open(self.example("handshake"), size=(120, 40))
        row, column = self.find("[▸ send]")
        self.type(f"\033[<0;{column + 4};{row + 1}M" * 2, enter=False)
        self.expect("move 1/1", "(● waiting)", "Moves")
        self.press("x", "x", "0")
        self.expect("move 0/3")
        self.press("P")
        self.expect("move 3/3", without="playing")
        self.press("Tab", "Tab", "Tab", "Up", "z")
        self.expect("[Moves]", "move 2/3", without="Transitions")

    def test_the_engine_and_k_are_chosen_by_keys(self):
        self.open(self.example("shortcut"))
        self.press("o")
        self.type("O2")
        self.press("r")
        self.expect("using ip  K=2", "at most 2 steps", "| ip")

    def test_bars_are_selected_and_lanes_filtered(self):
        self.open()
        self.press("r", "Tab", "Tab", "Down", "Right")
        self.expect("a_sawing holds saw from 2 to 5, for 3, on the critical chain")
        self.press("Enter")
        self.expect("date 2")
        self.type("/pai")
        self.expect("paint ·", without="drill ▒")

    def test_the_whole_loop(self):
        self.open()
        self.press("Space", "j", "j")
        self.expect("☑ a_saw", "✗ c_saw", "both need the token in saw")
        self.press("k", "Space", "Enter")
        self.expect("move 1/1", "●+a_sawing", "( saw )", "too early by 3")
        self.press("e")
        self.type("[5,1]")
        self.expect("the interval [5,1] is empty", "interval of a_saw_end:")
        self.press("C-u")
        self.type("[6,6]")
        self.expect("workshop.net*", "ready in 6")
        self.press("Enter", "r")
        self.expect("optimal: 12", "leaves the schedule at move 1")
        self.press("f", "Right", "l")
        self.expect("date 2", "move 2/", without="leaves the schedule")
        self.press("Tab", "Tab", "End")
        self.expect("[Timeline]", "date 12", "the goal holds")
        self.press("+", "+")
        self.expect("zoom 4")
        self.press("u")
        self.expect("undid: interval of a_saw_end", "stale")
        self.press("U", "s")
        self.expect("saved workshop.net", without="workshop.net*")
        self.assertEqual(self.read("workshop.net"), (ROOT / "nets/workshop.net").read_text().replace("a_saw_end   [3,3]", "a_saw_end   [6,6]"))
        self.press("Q")
        self.assert_terminal_restored()

    def test_it_shares_one_state_with_the_prompt(self):
        self.open()
        self.press("Enter", "q")
        self.expect("firestep>")
        self.type("fire a_saw_end")
        self.expect("move 2 of 2")
        self.type("view")
        self.expect("date 3  move 2/2")

    def test_places_goal_filter_and_drawing(self):
        self.open()
        self.type("/b_dri")
        self.expect("b_drilled", without="c_saw ")
        self.press("BTab", "Space")
        self.expect("goal a_done b_done c_done b_drilling", "b_drilling ◎")
        self.press("Escape")
        self.expect("c_saw ")
        self.press("e")
        self.type("2")
        self.expect("safe off", "2 b_drilling")
        self.press("d", "Right", "]")
        self.expect("[Net]", "b_drilled holds 0 tokens")
        self.type("/drill")
        self.expect("drill holds 1 token")
        self.press("Q")
        self.expect("Drop them?")
        self.press("y")
        self.assert_terminal_restored()

    def test_commands_completion_history_and_help(self):
        self.open()
        self.type(":fire c_s\t", enter=False)
        self.expect("c_saw  c_saw_end")
        self.press("Enter", ":", "Up", "Enter")
        self.expect("c_saw cannot fire")
        self.type(":help")
        self.expect("lines 1 to 22")
        self.press("End")
        self.expect("help COMMAND")
        self.press("q", "?")
        self.expect("fire the picked transitions")

    def test_the_mouse(self):
        self.open()
        self.mouse(0, self.find("☐ b_drill")[0], 23)
        self.expect("☑ b_drill")
        self.mouse(65, self.find("☑ b_drill ")[0], 40)
        self.expect("Transitions 5/14")
        self.press("r")
        self.expect("optimal: 9")
        self.press("C-l")
        screen = self.expect("optimal 9", without="optimal: 9").splitlines()
        axis = next(i for i, line in enumerate(screen) if "Timeline" in line) + 1
        self.mouse(0, axis + 1, screen[axis].index("5"))
        self.expect("date 5")

    def test_any_size(self):
        self.open()
        self.press("r")
        self.expect("optimal 9")
        for width, height in ((200, 60), (40, 12), (10, 4), (2, 2), (1, 1), (80, 3), (3, 40), (56, 16)):
            self.resize(width, height)
            self.press(".", "Tab", "Tab", "?", "q", "Tab", "z", "Tab", "z", "Tab")
        self.resize(120, 40)
        eventually(lambda: any(len(line) == 120 for line in self.screen().splitlines()), self.screen)
        self.expect("move 8/10", "Net", "Timeline")

    def test_ctrl_z_ctrl_c_and_a_crash(self):
        self.open()
        self.press("C-z")
        self.assert_terminal_restored()
        self.resize(100, 30)
        self.type("fg")
        eventually(lambda: any(len(line) == 100 and "Net" in line for line in self.screen().splitlines()), self.screen)
        self.press("C-c")
        self.expect("firestep>")
        self.type("mark saw 0; view")
        self.expect("workshop.net*")
        os.kill(self.program_pid(), signal.SIGABRT)
        self.expect("the unsaved edits are in")
        self.assert_terminal_restored()

    def test_stopping_a_solve(self):
        self.open(self.write("n.net", job_shop(20, 20, seed=1)))
        self.press("r")
        self.expect("best", "bound", "gap", "Esc stop")
        self.resize(90, 30)
        self.press("Escape")
        self.expect("feasible", "Stopped by an interrupt")
        self.assertEqual(children_of(self.program_pid()), [])

    def test_ascii_and_no_colour(self):
        self.open(settings="LC_ALL=C NO_COLOR=1")
        self.press("r", "l")
        self.assertTrue(self.expect("move 1/10", "###").isascii())
        self.assertNotRegex(self.screen("-e"), r"\033\[(\d+;)*3[0-7]")

    def test_wide_and_long_names(self):
        self.open(self.write("n.net", f"tr {'長い名前' * 30}end [1,2] 場所 -> {'x' * 300}\npl 場所 (1)\n"))
        screen = self.expect("場所", "end [1,2]", "ready in 1")
        self.assertRegex(screen, r"長い.*….*end")

    def test_priorities_are_named_over_the_drawing(self):
        self.open(self.write("n.net", "tr a p -> q\ntr b p -> r\ntr c p -> s\ntr d p -> u\npl p (1)\npr a > b\npr b > c\npr c > d\n"))
        self.expect("priorities: a > b, b > c, …")
        self.type("/d")
        self.expect("priorities: c > d, a > b, …")

    def test_what_if(self):
        self.open(size=(100, 40))
        self.press("r", "S")
        self.expect("optimal 9", "could take its slack longer", "─→")
        self.type(":interval b_saw_end +2")
        self.press("r", "v")
        self.expect("answer 1: optimal 9", "█ moved", "the schedule, optimal 11")
        self.press("Escape")
        self.expect("Timeline", without="answer 1: optimal 9")
        self.press("b")
        self.expect("then the interval of b_saw_end changed from [4,4] to [6,6]")
        self.press("0", "d")
        self.type("/saw")
        self.press("W")
        self.expect("sweep mark saw 1..4")
        self.press("Enter")
        self.assertRegex(self.expect("mark saw 4"), r"mark saw 2 +optimal +9")
        self.press("q", "N", "Enter", "R")
        self.expect("no run from here reaches the goal")
        self.type("e0")
        self.press("y")
        self.expect("cannot hold", "mark saw 1")

    def test_the_readme_shows_a_true_capture(self):
        self.open(self.example("oven"))
        self.press("r", *"lllll")
        capture = re.search(r"(?s)\n\n( +oven\.net  weak.*?q prompt)\n", (ROOT / "README").read_text())[1]
        eventually(lambda: self.screen().rstrip() == capture, self.screen)


if __name__ == "__main__":
    main("tmux")
