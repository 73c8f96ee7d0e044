#!/usr/bin/env python3
"""Set facloc up in .venv, then run it. Needs only Python.

python3 run.py                 open the dashboard
python3 run.py test ...        run all the tests, on two cores; the rest goes to pytest
python3 run.py test --quick    leave out those that are slow, or need a browser or third-party data
python3 run.py ...             any facloc command, such as: solve p-median --p 11
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The checkout need not be installed, nor be the current folder.
SEARCH_PATH = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
ENVIRONMENT = {**os.environ, "PYTHONPATH": SEARCH_PATH}
PIP: list[str | Path] = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
# Building a library needs compilers, and fails obscurely. odfpy has no wheel, and is pure Python.
WHEELS_ONLY = ["--only-binary=:all:", "--no-binary=odfpy"]
# A file's tests stay together to share their servers, and the slow browser files start early.
PYTEST = ["pytest", "-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
# The tests start many processes: they need cached bytecode, and no idle BLAS threads that spin.
TEST_SETTINGS = {"PYTHONDONTWRITEBYTECODE": "", "OPENBLAS_NUM_THREADS": "1"}
DESCRIBE_PYTHON = (
    "import platform, sysconfig; "
    "print(platform.python_implementation(), platform.python_version(), 'on', "
    "sysconfig.get_platform(), '(' + platform.machine() + ')')"
)


def step(note: str, command: list[str | Path], remedy: str | Callable[[str], str]) -> None:
    """Run a set-up command, with a dot every two seconds. Its output is shown only if it fails.

    A remedy that depends on the cause is a function of that output.
    """
    print(note, end=" ", file=sys.stderr, flush=True)
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=ENVIRONMENT
    ) as process:
        while True:
            try:
                output = process.communicate(timeout=2)[0]
                break
            except subprocess.TimeoutExpired:
                print(".", end="", file=sys.stderr, flush=True)
    if process.returncode:
        said = output.decode(errors="replace")
        sys.exit(f"failed.\n\n{said[-3000:]}\n{remedy(said) if callable(remedy) else remedy}")
    print(" done.", file=sys.stderr)


def step_once(
    name: str,
    inputs: list[Path],
    note: str,
    command: list[str | Path],
    remedy: str | Callable[[str], str],
) -> None:
    """Skipped while the content of `inputs` is what it was at the last success."""
    stamp = VENV / f"facloc-{name}.stamp"
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        step(note, command, remedy)
        stamp.write_text(digest)


def make_environment() -> None:
    if PYTHON.exists() and any(PYTHON.parent.glob("pip*")):
        return
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("facloc needs Python 3.11 or newer. Install one, and run this with it.")
    for stamp in VENV.glob("facloc-*.stamp"):
        stamp.unlink()
    remedy = "Python's venv module is needed."
    if shutil.which("apt-get"):
        remedy += " Install it with: sudo apt-get install python3-venv"
    step("Making a virtual environment in .venv", [sys.executable, "-m", "venv", VENV], remedy)


def why_not_installed(output: str) -> str:
    missing = re.search(r"No matching distribution found for ([^\s;]+)", output)
    # pip says the same when it cannot reach the index at all.
    if missing is None or "Retrying" in output or not index_answers():
        return "Check the internet connection and the disk's free space, then run this again."
    python = subprocess.check_output([PYTHON, "-c", DESCRIBE_PYTHON], text=True).strip()
    remedy = (
        f"The package index has no build of {missing[1]} for {python}. The connection is fine.\n"
        "facloc needs 64-bit CPython on Linux, on Windows (amd64) or on a recent macOS with Apple "
        "silicon. The newest Python may have no builds yet: 3.11 is the tested one. Install such a "
        "Python, delete the folder .venv, and run this with it."
    )
    if "macosx" in python and "(x86_64)" in python:
        remedy += (
            "\nAn Intel Mac cannot run facloc, but can open a dashboard that another computer "
            "serves (docs/hosting.md). On Apple silicon, install Python's arm64 build."
        )
    return remedy


def index_answers() -> bool:
    command = [*PIP, "--retries=0", "index", "versions", "pip"]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def set_up(*, testing: bool) -> None:
    make_environment()
    pins = [ROOT / "requirements.txt", *([ROOT / "requirements-dev.txt"] if testing else [])]
    step_once(
        pins[-1].stem,
        pins,
        "Installing the libraries (a minute or two, the first time only)",
        [*PIP, "install", *WHEELS_ONLY, "-r", pins[-1]],
        why_not_installed,
    )
    step_once(
        "kernels",
        [pins[0], *sorted((ROOT / "facloc" / "models").rglob("*.py"))],
        "Compiling the solver (about a minute, the first time only)",
        [PYTHON, "-m", "facloc", "compile"],
        "Delete the folder .venv, then run this again.",
    )


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    set_up(testing=testing)
    module = [*PYTEST, *arguments[1:]] if testing else ["facloc", *arguments]
    command = [str(PYTHON), "-m", *module]
    environment = ENVIRONMENT | TEST_SETTINGS if testing else ENVIRONMENT
    if testing:
        os.chdir(ROOT)
    if os.name != "nt":
        os.execve(PYTHON, command, environment)
    # Windows has no exec. Ctrl-C reaches the child too, which is left to end by itself.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command, env=environment)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run this again to go on.")
