"""The word of a command that a shell or Python runs, wherever the command is put together."""

import pytest

from tests.check.marked import assert_marked

HEAD = """\
import asyncio, os, pty, shlex, subprocess, sys
from flask import request
"""
PROGRAMS = {
    "the script and no other word": """
def view():
    text = request.args["a"]
    subprocess.run(["sh", "-c", text])  # CFL102
    subprocess.run(("sudo", "/bin/bash", "-e", "-o", "pipefail", "-c", f"ls {text}"))  # CFL102
    subprocess.run(["su", "www", "-c", text])  # CFL102
    subprocess.run(["sh", "-c", 'ls "$1"', "_", text])
    subprocess.run(["sh", "-c", "ls " + shlex.quote(text), text])
    subprocess.run(["gcc", "-c", text])
    subprocess.run([sys.executable, "-c", text])  # CFL101
    subprocess.run(["python3", "-u", "-c", text])  # CFL101
    subprocess.run([sys.executable, "-m", "tool", "-c", text])
""",
    "other ways to start a process": """
async def view(shell):
    text = request.args["a"]
    os.execl("/bin/sh", "sh", "-c", text)  # CFL102
    os.execvp("bash", ["bash", "-lc", text])  # CFL102
    pty.spawn([shell, "-c", text])  # CFL102
    await asyncio.create_subprocess_exec("sh", "-c", text)  # CFL102
    await asyncio.create_subprocess_exec("ls", "-c", text)
""",
    "a list that grows": """
def appended():
    command = ["bash", "-c"]
    command.append(request.args["a"])
    subprocess.run(command)  # CFL102
def extended(prefix):
    command = [*prefix]
    command.extend(["sh", "-c", request.args["a"]])
    subprocess.run(command)  # CFL102
def added():
    subprocess.run(["bash", "-c"] + [request.args["a"]])  # CFL102
def after_the_script():
    command = ["bash", "-c", "ls $0"]
    command.append(request.args["a"])
    subprocess.run(command)
""",
    "a list that is run elsewhere": """
def run(command):
    subprocess.run(command)
def view(container):
    run(["sh", "-c", request.args["a"]])  # CFL102
    run(["ls", "-l", request.args["a"]])
    container.exec_run(["sh", "-c", request.args["a"]])  # CFL102
""",
    "the shell of another machine": """
def view(command):
    subprocess.run(["ssh", "backup", "ls " + request.args["a"]])  # CFL102
    subprocess.run(["ssh", "-p", "22", request.args["a"]])
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, HEAD + PROGRAMS[name])
