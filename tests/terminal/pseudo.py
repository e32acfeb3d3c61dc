"""A bare pseudo-terminal, for many keys in little time."""
import fcntl
import os
import pty
import select
import struct
import subprocess
import termios

from harness import PROGRAM


class Pseudo:
    def __init__(self, words, folder, env):
        self.master, slave = pty.openpty()
        self.resize(80, 24)
        self.process = subprocess.Popen([PROGRAM, *words], stdin=slave, stdout=slave, stderr=slave, cwd=folder, start_new_session=True,
                                        env={**env, "TERM": "xterm-256color"}, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(slave)
        self.output = b""

    def resize(self, width, height):
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", height, width, 0, 0))

    def send(self, keys):
        os.write(self.master, keys.encode())

    def read(self, seconds):
        """Whether anything came in that time."""
        try:
            more = select.select([self.master], [], [], seconds)[0] and os.read(self.master, 1 << 16)
        except OSError:
            return False
        self.output = self.output[-20000:] + (more or b"")
        return bool(more)

    def drain(self, seconds):
        while self.read(seconds):
            pass

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)
