"""Dividing a clip into shots: as a whole, at detected cuts, or by a cut list."""

from regamut.shots.finding import find_shots
from regamut.shots.shot import Shot

__all__ = ["Shot", "find_shots"]
