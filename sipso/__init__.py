"""Selectively-informed particle swarm optimization: `Swarm`, `minimize`, `show` and `study`."""

import sys
import warnings
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sipso.engine.swarm import Swarm
    from sipso.notebook.show import show
    from sipso.optimize import minimize
    from sipso.studies.call import study

__version__ = "0.4.0"
__all__ = ["Swarm", "minimize", "show", "study"]

_HOMES = {
    "Swarm": "sipso.engine.swarm",
    "minimize": "sipso.optimize",
    "show": "sipso.notebook.show",
    "study": "sipso.studies.call",
}
_PACKAGES = ("numpy", "numba", "llvmlite", "scipy", "pandas", "networkx")


def _restart_advice() -> str:
    """What to say if pip has replaced a package that this process had loaded, or nothing."""
    for name in _PACKAGES:
        if loaded := getattr(sys.modules.get(name), "__version__", None):
            from importlib import metadata

            try:
                installed = metadata.version(name) or loaded
            except metadata.PackageNotFoundError:
                continue
            if installed.partition("+")[0] != loaded.partition("+")[0]:
                return (
                    f"{name} {installed} was installed while {name} {loaded} was in use: "
                    "restart the session (the notebook's kernel), then import sipso again"
                )
    return ""


def _warn_of_restart() -> None:
    # No error, as old and new may well work together.
    if advice := _restart_advice():
        warnings.warn(advice, RuntimeWarning, stacklevel=1)


def __getattr__(name: str) -> Any:
    # On first use only: loading Numba takes a moment and touches its cache folder.
    if name not in _HOMES:
        raise AttributeError(f"module 'sipso' has no attribute {name!r}")
    try:
        globals()[name] = getattr(import_module(_HOMES[name]), name)
    except Exception as error:  # half of one version and half of another can raise anything
        if advice := _restart_advice():
            raise ImportError(advice) from error
        raise
    _warn_of_restart()
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_warn_of_restart()
