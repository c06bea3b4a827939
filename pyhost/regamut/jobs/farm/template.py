"""An Open Job Description template (2023-09, no extensions) that analyses once and then renders in chunks.

The format has no escape for "{{". So what the user gave is never written into a command: it is the
default of a job parameter, which is plain data. Commands are argument lists, and no shell reads them.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from regamut.errors import InputError

MOST_TASKS = 1024  # the format's limit on a list of task values
_LONGEST_VALUE = 1024


@dataclass(frozen=True)
class FarmJob:
    """Flags are named without their dashes; one whose value is None takes none."""

    name: str
    program: str
    input: str
    output: str
    mapping_flags: Mapping[str, str | None]  # for the analysis and the render
    analysis_flags: Mapping[str, str | None] | None  # None if there is no analysis to make
    render_flags: Mapping[str, str | None]
    analysis: str | None
    chunks: Sequence[str]


def job_template(job: FarmJob) -> dict[str, Any]:
    values: dict[str, str] = {}

    def parameter(name: str, value: str) -> str:
        values[name] = _checked(value)
        return f"{{{{Param.{name}}}}}"

    def words(flags: Mapping[str, str | None]) -> list[str]:
        return [
            f"--{flag}" if value is None else f"--{flag}={parameter(flag.title().replace('-', ''), value)}"
            for flag, value in {**job.mapping_flags, **flags}.items()
        ]

    def script(*arguments: str) -> dict[str, Any]:
        return {"actions": {"onRun": {"command": parameter("Program", job.program), "args": arguments}}}

    source, output = parameter("Input", job.input), parameter("Output", job.output)
    render_flags = {**job.render_flags, **({"analysis": job.analysis} if job.analysis else {})}
    chunks = {"name": "Chunk", "type": "STRING", "range": [_checked(chunk) for chunk in job.chunks]}
    render: dict[str, Any] = {
        "name": "Render",
        "parameterSpace": {"taskParameterDefinitions": [chunks]},
        "script": script("map", source, output, "--frames={{Task.Param.Chunk}}", *words(render_flags)),
    }
    steps = [render]
    if job.analysis and job.analysis_flags is not None:
        analyse = script(
            "analyse",
            source,
            parameter("Analysis", job.analysis),
            f"--for={output}",
            *words(job.analysis_flags),
        )
        steps = [
            {"name": "Analyse", "script": analyse},
            {**render, "dependencies": [{"dependsOn": "Analyse"}]},
        ]
    return {
        "specificationVersion": "jobtemplate-2023-09",
        "name": re.sub(r"[^\w .#%-]", "_", job.name)[:128],
        # Not PATH, whose default must lie inside the template's own folder.
        "parameterDefinitions": [
            {"name": name, "type": "STRING", "default": v} for name, v in values.items()
        ],
        "steps": steps,
    }


def _checked(value: str) -> str:
    if not 0 < len(value) <= _LONGEST_VALUE or re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", value):
        raise InputError(
            f"a farm job cannot carry {value[:80]!r}: a path or value must be 1 to {_LONGEST_VALUE} "
            "characters of Unicode, with no control character"
        )
    return value
