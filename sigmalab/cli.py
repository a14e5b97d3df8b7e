"""The `sigmalab` command."""

import io
import sys

from . import __version__

_HELP = """\
Sigma Lab: how risky a portfolio is, how sure that figure is, and what would change it.

usage:
  sigmalab [FLAGS]                          open the app in your browser
  sigmalab summary FILE... [--csv]          each series' figures, from files of prices or returns
  sigmalab report STUDY.json -o report.pdf  a saved study's client report, or with .xlsx its workbook
  sigmalab review FILE... [--csv]           who needs a call, from saved studies; -o FOLDER writes their PDFs
  sigmalab check                            try Yahoo Finance, and say what to do if it fails
  sigmalab --version

FLAGS are Streamlit's, for example:
  --server.port 8600        listen on another port
  --server.address 0.0.0.0  serve other machines too (there is no login)
  --server.headless true    do not open a browser
"""


def main(arguments: list[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    if words[:1] == ["--version"]:
        print(f"sigmalab {__version__}")
    elif words[:1] in (["--help"], ["-h"], ["help"]):
        print(_HELP, end="")
    elif words and not words[0].startswith("-"):
        from . import commands

        # Windows would write redirected output in a code page that has no σ.
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.encoding.lower().startswith("utf"):
            sys.stdout.reconfigure(encoding="utf-8")
        return commands.run(words)
    else:
        from .ui import launcher

        launcher.main(words)
    return 0
