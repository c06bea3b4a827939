"""Each keyword of the Python API is a flag of the command, and this is how it is spelled there."""

from regamut.errors import InputError

_RENAMED = {"source": "from", "target": "to"}


def flag_of(keyword: str) -> str:
    """Without its dashes: `source_peak` is `from-peak`."""
    return (
        "no-adapt"
        if keyword == "adapt"
        else "-".join(_RENAMED.get(word, word) for word in keyword.split("_"))
    )


def refuse(subject: str, **keywords: object) -> None:
    """Refuse any of these that was given, because it does not go with `subject`."""
    for keyword, value in keywords.items():
        if value is not None and (value is not False or keyword == "adapt"):
            raise InputError(f"--{flag_of(keyword)} does not go with {subject}; leave it out")
