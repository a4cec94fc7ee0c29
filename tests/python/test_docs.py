"""Runs each `cenote` command of the manual, on stand-ins for the reader's files."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from conftest import REPOSITORY, interrupt, wait_until
from stand_ins import write_stand_ins

PAGES = [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/*.md"))]
INSTALLER_ONLY = {"test", "bench", "package", "wheel", "setup", "add", "exec"}
# Tests stay on loopback.
OTHER_HOSTS = r" --set team.interface=\S+| --address \S+"
SERVERS = {"view", "live", "station", "simulate"}
# What makes a long run short. It takes the place of the same flag.
SHORTER = {"explore": ("--time-limit", "1"), "consistency": ("--trials", "2")}


def documented_commands():
    commands = set()
    for page in PAGES:
        text = re.sub(OTHER_HOSTS, "", page.read_text().replace("\\\n", ""))
        for line in re.findall(r"^ {4,}(?:cenote|\./run) (.*)", text, re.MULTILINE):
            commands.add(tuple(shlex.split(line, comments=True)))
    return sorted(each for each in commands if each[0] not in INSTALLER_ONLY)


def run(folder, *words):
    command = [sys.executable, "-m", "cenote", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def shortened(words):
    flag, value = SHORTER.get(words[0], (None, None))
    if flag in words:
        return [*words[: words.index(flag) + 1], value, *words[words.index(flag) + 2 :]]
    return [*words, flag, value] if flag else words


def is_output(name, words):
    return ("--out", name) in zip(words, words[1:], strict=False) or (
        words[0] in ("convert", "key") and name in words[1 + (words[0] == "convert") :]
    )


@pytest.fixture(scope="module")
def stand_ins(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stand_ins")
    write_stand_ins(folder, lambda *words: run(folder, *words).check_returncode())
    return folder


@pytest.mark.parametrize("words", documented_commands(), ids=" ".join)
def test_a_documented_command_works(words, stand_ins, start, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "93")
    unused = [each.name for each in stand_ins.iterdir() if is_output(each.name, words)]
    shutil.copytree(stand_ins, tmp_path, True, lambda *_: unused, dirs_exist_ok=True)
    if words[0] in SERVERS or "--view" in words:
        server = start(*words)
        wait_until(lambda: server.errors() or server.poll() is not None)
        interrupt(server)
    elif words[:2] == ("correct", "--team"):
        assert "no member was heard" in run(tmp_path, *words).stderr
    else:
        result = run(tmp_path, *shortened(words))
        assert result.returncode == 0, result.stderr
