"""What regamut raises. A message names the file, the cause and the remedy in a line or two."""

from regamut.flags import for_caller


class RegamutError(Exception):
    """Base of every error that regamut raises on purpose."""

    def __str__(self) -> str:
        return for_caller(super().__str__())


class InputError(RegamutError, ValueError):
    """Bad usage or input. Exit status 2."""


class OversizeError(InputError):
    """The file may be sound, but it is beyond the limits."""


class JobError(RegamutError, RuntimeError):
    """A job with good input could not be finished. Exit status 1."""


class RegamutWarning(UserWarning):
    """The result stands, but the user should know how it came about."""

    def __str__(self) -> str:
        return for_caller(super().__str__())


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
