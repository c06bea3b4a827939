"""The kinds of control that a method can offer."""

from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

from regamut.errors import InputError
from regamut.flags import control_name


@dataclass(frozen=True)
class Slider:
    name: str
    label: str  # at most 12 characters, where some hosts cut it
    default: float
    lowest: float
    highest: float
    help: str
    released: float | None = None  # for a control that the first release lacked: what gives its picture

    def check(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise InputError(f"{control_name(self.name)} must be a number, not {value!r}")
        if not self.lowest <= float(value) <= self.highest:
            raise InputError(
                f"{control_name(self.name)} must be {self.lowest:g} to {self.highest:g}, not {value}"
            )
        return float(value)


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    default: str
    choices: tuple[str, ...]
    help: str

    def check(self, value: object) -> str:
        if not isinstance(value, str) or value.lower() not in self.choices:
            raise InputError(
                f"{control_name(self.name)} must be one of {', '.join(self.choices)}, not {value!r}"
            )
        return value.lower()


Control: TypeAlias = Slider | Choice
