"""Install what is missing into .venv, from a hashed lock, and run it. This needs only Python, on any desktop.

    run.py serve [ARGS]    `unbraid serve ARGS`
    run.py test [ARGS]     `pytest ARGS`
    run.py install LOCK    only install: run, dev or interop

A Python that Unbraid does not support can start this file: it looks for one that is supported.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSIONS = ("3.14", "3.13", "3.12", "3.11")
NOT_ON_INTEL_MACS = "3.14"
"""Numba and ONNX Runtime stopped making wheels for Intel Macs before this version."""
_ASK = "import platform, sys; print('%d.%d' % sys.version_info[:2], sys.platform, platform.machine())"


def serve(*arguments: str) -> None:
    """Start the site and a worker."""
    _become(install("run") / "unbraid", "serve", *arguments)


def test(*arguments: str) -> None:
    """Run the tests, on all cores."""
    os.chdir(ROOT)
    parallel = ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile")
    # xdist would begin with the files of most tests, and leave a lone slow test to one core at the end.
    _become(install("dev") / "pytest", *parallel, "--no-loadscope-reorder", *arguments)


def install(lock_name: str) -> Path:
    """Install a lock, unless this very lock is there already. Returns the folder of its programs."""
    with_project = lock_name != "interop"
    folder = ROOT / (".venv" if with_project else ".venv-interop")
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    python, stamp = programs / "python", folder / f"{lock_name}.installed"
    lock = ROOT / "requirements" / f"{lock_name}.txt"
    digest = hashlib.sha256(lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT))
    if not _is_supported(str(python)):
        subprocess.run([*_supported_python(), "-m", "venv", "--clear", str(folder)], check=True)
    if not stamp.exists() or stamp.read_text() != digest.hexdigest():
        print(f"Installing {lock.name} into {folder.name}; this happens once.", file=sys.stderr)
        _pip_install(python, "--require-hashes", "--only-binary", ":all:", "-r", str(lock))
        if with_project:
            _pip_install(python, "--editable", str(ROOT))
        stamp.write_text(digest.hexdigest())
    return programs


def _pip_install(python: Path, *arguments: str) -> None:
    uv = shutil.which("uv")  # many times faster, where it is at hand
    pip = [str(python), "-m", "pip", "--disable-pip-version-check", "install"]
    command = [uv, "pip", "install", "--python", str(python.parents[1])] if uv else pip
    # From outside the project, whose [tool.uv] is for making locks.
    subprocess.run([*command, "-q", "--no-deps", *arguments], check=True, stdout=sys.stderr, cwd=ROOT.anchor)


def _supported_python() -> "list[str]":
    others = [["py", f"-{each}"] if os.name == "nt" else [f"python{each}"] for each in VERSIONS]
    for command in [[os.environ.get("PYTHON") or sys.executable], *others]:
        if _is_supported(*command):
            return command
    sys.exit(
        f"Unbraid needs Python {VERSIONS[-1]} to {VERSIONS[0]}; on an Intel Mac, not {NOT_ON_INTEL_MACS}. "
        "Install one beside yours, or name it in the variable PYTHON."
    )


def _is_supported(*python: str) -> bool:
    try:
        version, *machine = subprocess.check_output([*python, "-c", _ASK], stderr=subprocess.DEVNULL).split()
    except (OSError, ValueError, subprocess.CalledProcessError):
        return False
    is_intel_mac = machine == [b"darwin", b"x86_64"]
    return version.decode() in VERSIONS and not (is_intel_mac and version.decode() == NOT_ON_INTEL_MACS)


def _become(program: Path, *arguments: str) -> None:
    if os.name != "nt":
        os.execv(program, [str(program), *arguments])
    # Windows cannot replace a process. Ctrl-C reaches the program too, and it is waited for.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([str(program), *arguments]))


if __name__ == "__main__":
    commands = {"serve": serve, "test": test, "install": install}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        sys.exit(__doc__)
    try:
        commands[sys.argv[1]](*sys.argv[2:])
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the message above says why.")
