import sys

from regamut.cli.main import command

if __name__ == "__main__":
    sys.exit(command())
