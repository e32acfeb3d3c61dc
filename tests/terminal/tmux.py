"""A real terminal: tmux, on a socket of the test's own, with a shell in it."""
import contextlib
import os
import shlex
import signal
import subprocess

from harness import PROGRAM, Case, children_of, eventually, is_running


class TerminalCase(Case):
    def tmux(self, *words):
        return subprocess.run(["tmux", "-u", "-f", "/dev/null", "-S", str(self.folder / "tmux"), *words], env=self.env, cwd=self.folder,
                              check=True, capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout

    def launch(self, arguments, size=(80, 24), settings=""):
        self.tmux("new-session", "-d", "-x", str(size[0]), "-y", str(size[1]), "env PS1='shell$ ' ENV= sh -i")
        self.addCleanup(self.close)
        self.expect("shell$")
        self.again(arguments, settings)

    def again(self, arguments, settings=""):
        self.type(f"clear; stty -g >before; {settings} {shlex.quote(PROGRAM)} {arguments}")

    def close(self):
        if (self.folder / "tmux").exists():
            for pid in children_of(self.shell_pid()):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            self.tmux("kill-server")
            (self.folder / "tmux").unlink(missing_ok=True)

    def vanish(self):
        """Takes the terminal from under the program, and waits for the program's end."""
        program = self.program_pid()
        self.tmux("kill-server")
        eventually(lambda: not is_running(program))
        (self.folder / "tmux").unlink(missing_ok=True)

    def shell_pid(self):
        return int(self.tmux("display", "-p", "#{pane_pid}"))

    def program_pid(self):
        return children_of(self.shell_pid())[0]

    def press(self, *keys):
        for key in keys:
            self.tmux("send-keys", key)

    def type(self, text, enter=True):
        self.tmux("send-keys", "-l", "--", text)
        if enter:
            self.press("Enter")

    def mouse(self, button, row, column):
        self.type(f"\033[<{button};{column + 1};{row + 1}M", enter=False)

    def screen(self, *options):
        return self.tmux("capture-pane", "-p", *options)

    def expect(self, *parts, without=None):
        def shown():
            screen = self.screen()
            return all(part in screen for part in parts) and not (without and without in screen) and screen
        return eventually(shown, lambda: f"{parts}\n{self.screen()}")

    def resize(self, width, height):
        self.tmux("resize-window", "-x", str(width), "-y", str(height))

    def assert_terminal_restored(self):
        eventually(lambda: self.screen().rstrip().endswith("shell$"), self.screen)
        self.type("stty -g | cmp - before && echo same$((1 + 1))")
        self.expect("same2")
        self.assertEqual(self.tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{mouse_any_flag}").strip(), "0 1 0")
