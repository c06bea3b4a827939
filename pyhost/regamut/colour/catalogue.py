"""The door to colour-science, which takes over a second to import: common jobs never open it."""

import re
import warnings
from functools import cache
from types import ModuleType
from typing import Any


@cache
def colour_science() -> ModuleType:
    import numpy as np

    # Its import warns of optional packages, and changes how NumPy prints.
    with warnings.catch_warnings(), np.printoptions():
        warnings.simplefilter("ignore")
        import colour

    module: ModuleType = colour
    return module


def name_key(name: str) -> str:
    """A name without case or punctuation, so that `Rec.709` and `rec709` meet."""
    return re.sub(r"[\s._()-]", "", name.lower())


def find_rgb_space(name: str) -> Any | None:
    """The RGB space that colour-science lists under this name."""
    spaces = colour_science().RGB_COLOURSPACES
    return next((spaces[known] for known in spaces if name_key(known) == name_key(name)), None)
