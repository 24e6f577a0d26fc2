"""Make or refresh a virtual environment from a lock: `environment.py run|dev|interop`."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main(lock_name: str) -> None:
    """Install the lock, unless this very lock is in the environment already."""
    with_project = lock_name != "interop"
    folder = ROOT / (".venv" if with_project else ".venv-interop")
    lock = ROOT / "requirements" / f"{lock_name}.txt"
    digest = hashlib.sha256(lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT))
    stamp = folder / f"{lock_name}.installed"
    if stamp.exists() and stamp.read_text() == digest.hexdigest():
        return
    print(f"Installing {lock.name} into {folder.name}; this happens once.", file=sys.stderr)
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    subprocess.run([*install, "--require-hashes", "-r", str(lock)], check=True, stdout=sys.stderr)
    if with_project:
        subprocess.run([*install, "--editable", str(ROOT)], check=True, stdout=sys.stderr)
    stamp.write_text(digest.hexdigest())


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; pip's message above says why.")
