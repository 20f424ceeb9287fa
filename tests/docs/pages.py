"""Runs the code blocks of a page of docs/, in a folder that holds datasets/."""

import os
import re
import shlex
import subprocess
import sys

from tests.cli.processes import ENVIRONMENT, ROOT, finished

DOCS = ROOT / "docs"
TRANSCRIPTS = (ROOT / "README.md", DOCS / "tutorial.md")
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)
_PROMPT = re.compile(r"^\$ (.*)\n", re.M)


def blocks(name):
    """The language and text of each block."""
    return BLOCK.findall((DOCS / name).read_text())


class Shell:
    def __init__(self, folder, **variables):
        self._folder = folder
        (folder / "datasets").symlink_to(ROOT / "datasets")
        program = folder / "bin" / "lclust"
        program.parent.mkdir()
        program.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m lclust "$@"\n')
        program.chmod(0o755)
        path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
        self._environment = {**ENVIRONMENT, "PATH": path, **variables}

    def run(self, language, code):
        """What the code prints, on both streams. It must succeed."""
        program = [sys.executable] if language == "python" else ["bash", "-euo", "pipefail"]
        settings = {"cwd": self._folder, "env": self._environment, "stderr": subprocess.STDOUT}
        status, printed, _ = finished("-c", code, program=program, **settings)
        assert status == 0, f"{code}\n{printed}"
        return printed

    def replay(self, transcript):
        """A `console` block, with what its commands print now."""
        return "".join(f"$ {line}\n{self.run('sh', line)}" for line in _PROMPT.findall(transcript))

    def refreshed(self, page):
        """The page after running every block, with each transcript made anew."""

        def refresh(block):
            language, code = block.groups()
            if language == "console":
                return f"```console\n{self.replay(code)}```"
            if language in ("sh", "python"):
                self.run(language, code)
            return block[0]

        return BLOCK.sub(refresh, page)
