"""Selectively-informed particle swarm optimization: the stepwise `Swarm`, `minimize` and `show`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sipso.engine.swarm import Swarm
    from sipso.notebook.show import show
    from sipso.optimize import minimize

__version__ = "0.2.0"
__all__ = ["Swarm", "minimize", "show"]

_HOMES = {
    "Swarm": "sipso.engine.swarm",
    "minimize": "sipso.optimize",
    "show": "sipso.notebook.show",
}


def __getattr__(name: str) -> Any:
    # On first use only: loading Numba takes a moment and touches its cache folder.
    if name not in _HOMES:
        raise AttributeError(f"module 'sipso' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
