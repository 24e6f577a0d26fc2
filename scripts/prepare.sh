# Sourced by serve and test: `prepare LOCK` readies .venv and sets $bin to its programs.
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"

prepare() {
    local python
    for python in "${PYTHON:-python3}" python3.13 python3.12 python3.11 python; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$python" "$root/scripts/environment.py" "$1"
            bin="$root/.venv/bin"
            [ -d "$bin" ] || bin="$root/.venv/Scripts"
            return
        fi
    done
    echo "Unbraid needs Python 3.11 or newer. Install it, or name it in PYTHON." >&2
    exit 1
}
