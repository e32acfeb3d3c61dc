"""Limits and faults: files stay whole, and no process is left behind."""
import json
import os
import resource
import signal
import subprocess
import unittest

from harness import SANITIZED, Case, children_of, eventually, is_running, job_shop, main, rings


def capped(which, amount):
    return {"preexec_fn": lambda: resource.setrlimit(which, (amount, amount))}


def as_plain_user():
    """Root may write anywhere unless it gives up that capability."""
    if os.geteuid() == 0:
        import ctypes
        drop_from_bounding_set, override_permissions = 24, 1
        ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0)


GIGABYTE = {} if SANITIZED else capped(resource.RLIMIT_AS, 1 << 30)


class Limits(Case):
    def refusal(self, content):
        return self.ask(self.write("n.net", content), status=1, **GIGABYTE)[0]["error"]

    def test_files_past_a_limit(self):
        names = " ".join(f"p{i}" for i in range(1500))
        for content, cause in (("#" * (65 << 20), "limit of 64 MB"),
                               ("tr t " + " ".join(f"p{i}" for i in range(500001)) + " ->", "limit of 500000 nodes"),
                               ("tr t " + "p " * 2000002 + "->", "limit of 2000000 arcs"),
                               (f"pr {names} > {names.replace('p', 'q')}", "limit of 2000000 arcs"),
                               ("pl " + "x" * 5000, "limit of 4096 bytes"),
                               ("<pnml>" + "<page>" * 100000, "limit of 200"),
                               ("<pnml>" + "<a/>" * 3000001, "limit of 3000000 elements"),
                               ("\0\1\2", "n.net:1:")):
            with self.subTest(cause):
                error = self.refusal(content)
                self.assertIn(cause, error)
                self.assertLess(len(error), 500)
        self.assertIn("limit", self.ask("/dev/zero", status=1, **GIGABYTE)[0]["error"])

    def test_commands_past_a_limit(self):
        self.write("loop.fs", "source loop.fs\nsource loop.fs\n")
        answers = self.ask(self.example("workshop"), "reach steps 10001", "scale 1000000000000000", "source loop.fs", status=1, **GIGABYTE)
        self.assertIn("from 1 to 10000", answers[1]["error"])
        self.assertIn("limit of 10^15", answers[2]["error"])
        self.assertIn("limit of 32", answers[3]["error"])
        self.assertEqual(len(answers), 3 + 33)

    def test_a_large_net_and_a_long_run(self):
        answers = self.ask(self.write("n.net", rings(100000) + "nt semantics 1 strong"), "run 20000 seed 1", "goto 0", "forward 20000", "save m.pnml", "load m.pnml", **GIGABYTE)
        self.assertEqual((answers[1]["made"], answers[3]["date"], answers[5]["transitions"]), (20000, answers[1]["date"], 100000))

    def test_explorations_stop_at_their_limits(self):
        answer = self.ask(self.write("n.net", rings(200)), "set memory 5", "explore untimed", **GIGABYTE)[-1]
        self.assertFalse(answer["complete"])
        self.assertIn("limit", self.run_program(self.write("n.net", rings(10000)), "-c", "explore", **GIGABYTE)[0])


class Faults(Case):
    def assert_only(self, *names):
        self.assertEqual(sorted(os.listdir(self.folder)), sorted(names))

    def recovered(self):
        files = list((self.folder / ".local/state/firestep").glob("*.recovery.net"))
        self.assertEqual(len(files), 1)
        return files[0].read_text()

    def test_a_full_disk(self):
        net = self.write("n.net", rings(100))
        answers = self.ask(net, "mark p1 1", "save", "info", status=1, **capped(resource.RLIMIT_FSIZE, 1000))
        self.assertIn("free some space", answers[2]["error"])
        self.assertTrue(answers[3]["modified"])
        self.assertEqual(self.read(net), rings(100))
        self.assert_only(net)
        with open("/dev/full", "wb") as full:
            self.assertIn("cannot write the answer", self.run_program(net, "-c", "info", stdout=full, status=1)[1])

    def test_a_read_only_folder_or_file(self):
        net = self.write("n.net", "pl p\n")
        for locked in (self.folder, self.folder / net):
            locked.chmod(0o555)
            answer = self.ask(net, "mark p 1", "save", status=1, preexec_fn=as_plain_user)[-1]
            locked.chmod(0o755)
            self.assertIn("change the permissions", answer["error"])
            self.assertEqual(self.read(net), "pl p\n")

    def test_a_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        err = self.run_program(self.example("workshop"), "-c", "info; save copy.net", stdout=writer, status=1)[1]
        os.close(writer)
        self.assertEqual(err, "")
        self.assert_only("workshop.net")

    def test_signals_during_saves(self):
        for delay in range(6):
            net = self.write("n.net", rings(20000))
            process = self.start(net, "-c", "mark p1 1; save; undo; save;" * 50, bufsize=0)
            for _ in range(2 + delay):
                process.stdout.readline()
            process.terminate()
            self.assertEqual(process.wait(), -signal.SIGTERM)
            self.assertIn(self.read(net), (rings(20000), rings(20000) + "pl p1 (1)\n"))
            self.assertEqual([name for name in os.listdir(self.folder) if name != ".local"], [net])

    def solving(self):
        process = self.start("--json", self.write("n.net", job_shop(20, 20, seed=1)), "-c", "pl extra; reach timeout 600; info")
        return process, eventually(lambda: children_of(process.pid))[0]

    def test_an_interrupt_ends_a_solve_with_an_answer(self):
        process, worker = self.solving()
        process.send_signal(signal.SIGINT)
        answers = [json.loads(line) for line in process.communicate(timeout=60)[0].splitlines()]
        self.assertIn(answers[2]["status"], ("feasible", "unknown"))
        self.assertEqual((answers[3]["command"], process.returncode, is_running(worker)), ("info", 0, False))

    def test_a_solver_that_aborts_takes_nothing_with_it(self):
        process, worker = self.solving()
        os.kill(worker, signal.SIGABRT)
        answers = [json.loads(line) for line in process.communicate(timeout=60)[0].splitlines()]
        self.assertIn("ended early", answers[2]["reason"])
        self.assertTrue(answers[3]["modified"])

    def test_glpk_running_out_of_memory(self):
        answers = self.ask(self.write("n.net", job_shop(5, 5, seed=1)), "set memory 1", "reach steps 60 using paper", "info")
        self.assertEqual((answers[2]["status"], answers[3]["ok"]), ("unknown", True))

    def test_being_killed_during_a_solve(self):
        for number in (signal.SIGKILL, signal.SIGHUP):
            process, worker = self.solving()
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            eventually(lambda: not is_running(worker))
        self.assertIn("pl extra", self.recovered())

    @unittest.skipIf(SANITIZED, "the sanitizer needs the address space")
    def test_memory_running_out(self):
        net = self.write("n.net", rings(300))
        err = self.run_program(net, "-c", "pl extra; set memory 100000; explore untimed", status=1, **capped(resource.RLIMIT_AS, 200 << 20))[1]
        self.assertIn("out of memory", err)
        self.assertIn("pl extra", self.recovered())
        self.assertEqual(self.read(net), rings(300))

    def test_the_view_without_a_terminal(self):
        out, err = self.run_program(self.example("workshop"), "-k", feed=b"view\ninfo\n", status=1, stderr=subprocess.PIPE)
        self.assertIn("needs a terminal", err)
        self.assertIn("20 places", out)


if __name__ == "__main__":
    main()
