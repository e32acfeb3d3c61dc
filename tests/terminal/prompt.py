"""The prompt, in a real terminal."""
import os
import signal

from harness import eventually, job_shop, main
from tmux import TerminalCase


class Prompt(TerminalCase):
    def test_a_newcomer_finds_the_examples(self):
        self.launch("")
        self.expect("load workshop", "firestep>")
        self.type("load works\t")
        self.expect("loaded the example workshop")
        self.type("rea\t")
        self.expect("critical chain")
        self.press("C-d")
        self.assert_terminal_restored()

    def test_completion_and_history(self):
        self.write("my net.net", "tr {first step} p -> q\npl p (1)\n")
        self.launch("")
        self.expect("firestep>")
        self.type("load my\t")
        self.expect("loaded my net.net")
        self.type("fire fi\t")
        self.expect("fired {first step}")
        self.type("quit")
        self.assert_terminal_restored()
        self.again("")
        self.expect("firestep>")
        self.press("Up", "Up")
        self.expect("firestep> fire {first step}")

    def test_it_asks_before_dropping_edits(self):
        self.launch(self.example("shortcut"))
        self.expect("firestep>")
        self.type("mark office 1")
        for count, command in enumerate(("quit", "new", "reload", "load workshop"), 1):
            self.expect("firestep*>")
            self.type(command)
            eventually(lambda: self.screen().count("Drop them? [y/N]") == count, self.screen)
            self.type("n")
            eventually(lambda: self.screen().count("the edits are kept") == count, self.screen)
        self.write("shortcut.net", "pl other\n")
        self.type("save")
        self.expect("has changed on disk")
        self.type("y")
        self.expect("saved shortcut.net")
        self.assertIn("pl office (1)", self.read("shortcut.net"))

    def test_control_keys(self):
        self.launch(self.write("n.net", job_shop(20, 20, seed=1)))
        self.expect("firestep>")
        self.type("nonsense", enter=False)
        self.expect("nonsense")
        self.press("C-c")
        eventually(lambda: self.screen().count("firestep>") == 2, self.screen)
        self.press("C-z")
        self.assert_terminal_restored()
        self.type("fg")
        eventually(lambda: self.screen().rstrip().endswith("firestep>"), self.screen)
        self.type("reach timeout 600")
        self.expect("best", "bound", "gap")
        self.press("C-c")
        self.expect("critical chain")
        self.assertIn("Stopped by an interrupt", self.screen("-S", "-200"))

    def test_edits_outlive_a_kill_and_a_vanished_terminal(self):
        self.launch(self.example("shortcut"))
        self.expect("firestep>")
        self.type("interval bus [1,1]")
        self.expect("firestep*>")
        os.kill(self.program_pid(), signal.SIGTERM)
        self.expect("the unsaved edits are in")
        self.assert_terminal_restored()
        self.again("shortcut.net")
        self.expect("unsaved edits of shortcut.net", "[y/N]")
        self.type("y")
        self.expect("firestep*>")
        self.type("view")
        self.expect("bus", "[1,1]", "Transitions")
        self.vanish()
        self.launch("")
        self.expect("unsaved edits of shortcut.net", "[y/N]")
        self.type("y")
        self.expect("firestep*>")
        self.type("save")
        self.expect("saved")
        self.assertIn("tr bus     [1,1] home", self.read("shortcut.net"))

    def test_a_recovery_does_not_overwrite_newer_work(self):
        self.launch(self.example("shortcut") + " -c 'interval bus [1,1]' -i")
        self.expect("firestep*>")
        self.vanish()
        self.write("shortcut.net", "pl newer\n")
        self.launch(self.example("workshop"))
        self.expect("firestep>", without="Restore")
        self.type("load shortcut.net")
        self.expect("conflict")
        self.type("y")
        self.expect("firestep*>")
        self.type("save")
        self.expect("[y/N]", "has changed")
        self.type("n")
        self.type("quit force")
        self.assert_terminal_restored()
        self.assertEqual(self.read("shortcut.net"), "pl newer\n")

    def test_a_recovery_keeps_positions_and_the_draft(self):
        self.write("n.ndr", "p 123.0 45.0 p 1 n\nh n\n")
        self.write("editor", 'echo "pl drafted" >>"$1"; echo editing; sleep 600\n')
        self.launch("n.ndr -c 'mark p 0' -i", settings="EDITOR='sh editor'")
        self.expect("firestep*>")
        self.type("edit")
        self.expect("editing")
        self.vanish()
        (self.folder / "n.ndr").unlink()
        self.launch("")
        self.expect("draft")
        self.type("y")
        self.expect("firestep*>")
        self.type("save m.ndr")
        self.expect("saved")
        self.assertRegex(self.read("m.ndr"), r"(?s)p 123.0 45.0 p 0.*drafted")

    def test_the_start_up_file_is_for_people_and_not_for_scripts(self):
        (self.folder / ".config/firestep").mkdir(parents=True)
        self.write(".config/firestep/startup.fs", "set rules tina\n")
        self.assertEqual(self.ask(self.write("n.net", "tr t [1,2] p -> q\n"))[0]["semantics"], "weak")
        self.launch("n.net")
        self.expect("strong", "firestep>")

    def test_edits_outlive_a_terminal_that_vanishes_without_a_signal(self):
        for count, (start, shown) in enumerate((("-c view", "Transitions"), ("-i", "firestep*>")), 1):
            self.env["XDG_STATE_HOME"] = str(self.folder / f"state{count}")
            self.launch(f"workshop -c 'mark saw 0' {start}", settings="trap '' HUP;")
            self.expect(shown)
            self.vanish()
            self.assertEqual(len(list(self.folder.glob("state*/firestep/*.recovery.net"))), count)

    def test_without_a_usable_terminal_the_prompt_goes_on(self):
        self.launch("workshop --view", settings="TERM=dumb")
        self.expect("cannot show the view", "firestep>")
        self.type("view")
        self.type("wait 2")
        self.expect("date 2: waited")

    def test_a_whole_net_can_be_pasted(self):
        self.launch("")
        self.expect("firestep>")
        self.tmux("set-buffer", "net pasted\npr a > b\ntr a [2,3]\n  p -> q\ntr b [4,5] p -> q\npl p (1)\nnt goal 1 {q}")
        self.tmux("paste-buffer", "-p")
        self.press("Enter")
        self.expect("took the pasted net", "2 places, 2 transitions")
        self.type("reach")
        self.expect("optimal: 2")
        self.type("clear; history")
        self.expect("  reach", without="optimal")

    def test_typing_waits_for_the_end_of_a_long_job(self):
        self.launch(self.write("hard.net", job_shop(20, 20, 1)))
        self.type("sweep mark m0 1..3")
        self.expect("trial 1 of 3: best")
        self.type("info")
        self.type("set lanes")
        self.assertNotIn("info", self.expect("gap"))
        os.kill(self.program_pid(), signal.SIGINT)
        self.expect("Stopped by an interrupt", "places")
        self.type("quit")
        self.assert_terminal_restored()


if __name__ == "__main__":
    main("tmux")
