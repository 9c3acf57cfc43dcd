"""The `fpint` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command on the arguments of this process, and give its exit status."""
    # Python's handler only sets a flag, at which the command never looks.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["fpint", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
