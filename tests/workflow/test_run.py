"""``./run``, on a project with nothing to download."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="./run is for Linux and macOS")

BACKEND = """
import zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    with zipfile.ZipFile(f"{wheel_directory}/toy-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("toy.py", "")
        wheel.writestr("toy-1.dist-info/METADATA", "Metadata-Version: 2.1\\nName: toy\\nVersion: 1")
        wheel.writestr("toy-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr("toy-1.dist-info/RECORD", "")
    return "toy-1-py3-none-any.whl"
"""


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "a folder"
    folder.mkdir()
    shutil.copy(ROOT / "run", folder)
    (folder / "requirements.lock").write_text("# nothing\n")
    (folder / "backend.py").write_text(BACKEND)
    settings = 'requires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    (folder / "pyproject.toml").write_text(f"[build-system]\n{settings}")
    return folder


def start(folder, *command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    env = os.environ | {"PIP_NO_INDEX": "1"}
    return subprocess.Popen([sys.executable, "run", *command], cwd=folder, env=env, **pipes)


def test_an_interrupted_install_is_redone_once_for_two_callers(folder):
    (folder / ".venv/bin").mkdir(parents=True)
    (folder / ".venv/bin/python").write_text("half written")
    code = "import sys, toy; print(sys.prefix, sys.argv[1]); sys.exit(3)"
    calls = [start(folder, "python", "-c", code, "one $argument") for _ in range(2)]
    outputs, errors = zip(*(call.communicate() for call in calls), strict=True)
    assert set(outputs) == {f"{folder.resolve() / '.venv'} one $argument\n"}, errors
    assert [call.returncode for call in calls] == [3, 3]
    assert "".join(errors).count("installing") == 1

    assert start(folder, "pip", "--version").communicate()[1] == ""
    assert "cannot run 'no-such-tool'" in start(folder, "no-such-tool").communicate()[1]

    (folder / "requirements.lock").write_text("not a requirement\n")
    call = start(folder, "python", "-c", "print('ran')")
    output, error = call.communicate()
    assert (call.returncode, output) == (1, "")
    assert "the install failed" in error
    assert not (folder / ".venv/installed").exists()


def test_an_old_python_is_told_what_to_do(folder):
    code = "import runpy, sys; sys.version_info = (3, 9); runpy.run_path('run', None, '__main__')"
    command = [sys.executable, "-c", code, "pytest"]
    result = subprocess.run(command, cwd=folder, env={"PATH": ""}, capture_output=True, text=True)
    assert result.returncode == 1
    assert "Python 3.11 or newer is needed" in result.stderr
    assert not (folder / ".venv").exists()


def test_conda_installs_from_the_same_lock():
    pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert pip == ["--requirement requirements.lock", "--editable ."]
