"""`python run.py` opens Sigma Lab; `python run.py test` runs its checks. Either sets itself up first.

`python run.py upgrade` installs the newest yfinance, for when Yahoo has changed.
Further arguments go to the `sigmalab` command or to pytest. This file needs only the standard library.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UPGRADED = ENVIRONMENT / "upgraded"


def run(*arguments: str) -> int:
    return subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT)


def become(*arguments: str) -> int:
    """Turns this process into the module's, so that whatever stops one stops the other."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-m", *arguments]
    # Windows has no such thing; there, closing the window stops both.
    return subprocess.call(command) if os.name == "nt" else os.execv(PYTHON, command)


def pip_install(*arguments: str) -> None:
    if run("pip", "install", "--quiet", "--disable-pip-version-check", *arguments):
        sys.exit("The installation failed; pip's reason is above. Check your connection and run this again.")


def upgrade() -> None:
    """Past the bounds in requirements.txt if need be, as Yahoo stops answering old releases."""
    pip_install("--upgrade", "yfinance", "curl_cffi")
    UPGRADED.touch()


def install(*lists: str) -> None:
    """Installs the requirement lists, unless these very lists were installed before."""
    if not (PYTHON.exists() and (ENVIRONMENT / "ready").exists()):
        print("Making a virtual environment in .venv", flush=True)
        try:
            venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv and try again.")
        (ENVIRONMENT / "ready").touch()
    stamps = {ENVIRONMENT / f"{name}.sha256": hashlib.sha256((ROOT / name).read_bytes()).hexdigest() for name in lists}
    if all(stamp.exists() and stamp.read_text() == digest for stamp, digest in stamps.items()):
        return
    print("Installing what Sigma Lab needs. The first time takes a few minutes.", flush=True)
    pip_install(*(f"--requirement={name}" for name in lists))
    if UPGRADED.exists():  # the lists' bounds may just have undone it
        upgrade()
    for stamp, digest in stamps.items():
        stamp.write_text(digest)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (the one file that an older Python has to get through)
        sys.exit(f"Sigma Lab needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if arguments[:1] != ["test"]:
        install("requirements.txt")
        if arguments[:1] != ["upgrade"]:
            return become("sigmalab", *arguments)
        upgrade()
        print("yfinance is up to date. Restart Sigma Lab if it is running. To try Yahoo: python run.py check")
        return 0
    install("requirements.txt", "requirements-dev.txt")
    # Each core has a worker already, and each of the tests' servers would compile the code again.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    tests = ("pytest", "-n", "auto", "--dist", "load", "--maxschedchunk", "1", *arguments[1:])
    checks = [("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), tests]
    failed = [check[0] for check in checks if run(*check)]
    if failed:
        print("Failed:", ", ".join(failed))
    return int(bool(failed))


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
