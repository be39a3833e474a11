"""Selectively-informed particle swarm optimization: the stepwise `Swarm`, and `minimize`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sipso.engine.swarm import Swarm
    from sipso.optimize import minimize

__version__ = "0.2.0"
__all__ = ["Swarm", "minimize"]

_HOMES = {"Swarm": "sipso.engine.swarm", "minimize": "sipso.optimize"}


def __getattr__(name: str) -> Any:
    # On first use only: loading Numba takes a moment and touches its cache folder.
    if name not in _HOMES:
        raise AttributeError(f"module 'sipso' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
