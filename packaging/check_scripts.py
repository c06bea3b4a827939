"""Checks the GitHub workflow with actionlint, and the shell scripts with ShellCheck."""

from fetching import conda_environment
from private_python import SHIPPED
from workshop import ROOT, run, script


def main() -> None:
    tools = conda_environment("script-checkers", "linux-64", "actionlint", "shellcheck") / "bin"
    workflows = sorted(ROOT.glob(".github/workflows/*.yml"))
    scripts = [ROOT / "run", *sorted(ROOT.glob(".ci/*")), *sorted(SHIPPED.glob("*.sh"))]
    run(tools / "actionlint", "-shellcheck", tools / "shellcheck", *workflows, cwd=ROOT)
    run(tools / "shellcheck", "--severity=warning", *scripts)
    print(f"No faults in {len(workflows)} workflow and {len(scripts)} scripts")


if __name__ == "__main__":
    script(main)
