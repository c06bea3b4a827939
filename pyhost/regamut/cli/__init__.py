"""The command line: a module for each command, with no logic beyond options and printing."""
