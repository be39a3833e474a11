"""What to tell someone who gives `Swarm` or `minimize` a misspelt name, or another library's."""

from collections.abc import Collection
from difflib import get_close_matches

# Each of our names, and what SciPy, pyswarms, pyswarm and others call it.
_SYNONYMS = {
    "particles": "popsize pop_size swarmsize swarm_size n_particles pop",
    "inertia": "w omega oh_strategy inertia_weight",
    "c1": "phip",
    "c2": "phig",
    "maxiter": "iterations iters niter n_iter n_iterations generations",
    "iterations": "maxiter iters niter n_iter n_iterations generations",
    "maxfev": "maxfun maxfevals max_evals budget",
    "bounds": "lb ub",
    "x0": "init init_pos",
    "speed_limit": "velocity_clamp vmax v_max",
    "walls": "bh_strategy",
    "network": "topology",
    "workers": "n_processes processes n_jobs",
    "disp": "verbose",
    "tol": "ftol",
    "constraints": "ieqcons f_ieqcons",
    "seed": "random_state",
}
_ADVICE = {
    "options": "Give its entries as keywords, like c1=1.5, inertia=0.7",
    "maximize": "To maximise f, minimise lambda x: -f(x)",
    "popsize": "Give 'particles', the size of the whole swarm",
}
_ADVICE["maximise"] = _ADVICE["maximize"]


def mistaken_for(name: str, known: Collection[str]) -> str | None:
    """The known name that `name` is clearly a mistake for, or None, as for `inertia0`."""
    name = name.lower()
    for word in known:
        if (
            name.replace("_", "") == word.replace("_", "")
            or name in _SYNONYMS.get(word, "").split()
        ):
            return word
    near = get_close_matches(name, known, n=1, cutoff=0.85)
    return near[0] if near and not name.startswith(near[0]) else None


def unknown_keyword(owner: str, name: str, known: Collection[str]) -> TypeError:
    ours = [word for word in known if name in _SYNONYMS.get(word, "").split()]
    near = ours or get_close_matches(name.lower(), known, n=1, cutoff=0.75)
    hint = f"Did you mean {near[0]!r}?" if near else f"It takes {', '.join(known)}"
    return TypeError(f"{owner} has no option {name!r}. {_ADVICE.get(name, hint)}")
