"""Makes the command's process behave on Windows as it does elsewhere."""

import io
import os
import signal
import sys

from regamut.files.windows import allow_long_paths


def prepare_process() -> None:
    if sys.platform == "win32":
        allow_long_paths()
        # Farms cancel with Ctrl-Break, which would end us at once and leave a partial file.
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
        # A pipe or a file would get the local code page, which cannot spell every name.
        for stream in () if os.environ.get("PYTHONIOENCODING") else (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
