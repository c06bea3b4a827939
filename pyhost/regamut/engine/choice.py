"""Which engine runs a model."""

from regamut.engine.base import Engine
from regamut.engine.reference import ReferenceEngine
from regamut.methods.model import Model


def choose_engine(model: Model, device: str | None) -> Engine:
    return ReferenceEngine(model)
