"""Which runs a scene shows, and how they are seen. A scene is a function of this alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sipso.errors import InputError
from sipso.networks.generators import PAPER_ATTACHMENTS, SCALE_FREE
from sipso.networks.network import Network
from sipso.runs.contenders import follows_kc, race_runs, read_lanes
from sipso.runs.options import flag
from sipso.runs.settings import Settings
from sipso.views.projection import DEFAULT_VIEW, View, read_view, write_view


@dataclass(frozen=True)
class SceneSpec:
    settings: Settings
    lanes: tuple[str, ...] = ()  # none for a single swarm
    view: View = DEFAULT_VIEW
    same_scale: bool = True

    @classmethod
    def read(cls, request: Mapping[str, Any]) -> "SceneSpec":
        """Read a request for a scene, within a page's limits. It is the inverse of `request`."""
        params = dict(request)
        names, _ = params.pop("names", []), params.pop("source", None)
        if not all(isinstance(word, str) for word in params.values()):
            raise InputError("every setting must be given as text")
        lanes, view = params.pop("lanes", ""), params.pop("view", "")
        same_scale = flag("same_scale", params.pop("same_scale", True))
        settings = Settings.read(params, on_page=True)
        if isinstance(settings.network, Network):
            settings = settings.changed(network=named(settings.network, names))
        spec = cls(
            settings,
            read_lanes(lanes) if lanes else (),
            read_view(view, settings),
            same_scale,
        )
        race_runs(settings, spec.lanes)  # which refuses a lane past the limits
        return spec

    def request(self) -> dict[str, Any]:
        """The request for this scene: its query parameters, and any node names."""
        request: dict[str, Any] = self.settings.as_text() | {"view": write_view(self.view)}
        if self.lanes:
            request |= {"lanes": ",".join(self.lanes), "same_scale": str(self.same_scale).lower()}
        # The browser keeps scenes by their request, and a loaded file may have been edited.
        if sources := [source.digest for run in self.runs for source in run.sources]:
            request["source"] = ",".join(sources)
        network = self.settings.network
        return request | ({"names": network.names} if isinstance(network, Network) else {})

    @property
    def runs(self) -> tuple[Settings, ...]:
        return race_runs(self.settings, self.lanes) if self.lanes else (self.settings,)

    @property
    def follows_kc(self) -> bool:
        return self.settings.applies("kc") and (not self.lanes or bool(self._following_lanes))

    @property
    def _following_lanes(self) -> list[Settings]:
        pairs = zip(self.lanes, self.runs)
        return [run for lane, run in pairs if follows_kc(lane) and run.applies("kc")]

    @property
    def _followers(self) -> list[Settings]:
        """The runs that kc changes, or else one that it would."""
        return self._following_lanes or [self.settings.with_kc()]

    @property
    def follower(self) -> Settings:
        """The run whose final values the kc slider shows."""
        return self._followers[0]

    @property
    def thresholds(self) -> range:
        return thresholds_of(self._followers)

    def within_network(self) -> "SceneSpec":
        """This scene, with the largest threshold in place of a kc that no degree could reach."""
        kc = self.settings.kc
        if not self.settings.applies("kc") or not isinstance(kc, int):
            return self
        reachable = kc < max(run.particles for run in self._followers)
        return self if reachable else self.at(self.thresholds[-1])

    def at(self, kc: int) -> "SceneSpec":
        return replace(self, settings=self.settings.changed(kc=kc))

    def config(self) -> dict[str, Any]:
        """What controller.js needs to request the scene, and to show the slider."""
        ends = self.thresholds[0], self.thresholds[-1]
        method = self.settings.method  # the two rules on any network are SIPSO at one of its ends
        at_an_end = method.has_pulls and method.takes_network
        fixed = dict(zip(("everybody", "nobody"), ends)).get(method.hubs) if at_an_end else None
        threshold = {"ends": ends, "moves": self.follows_kc, "fixed": fixed}
        if any(run.reassigned for run in self.runs):
            threshold["reassigned"] = True
        if self.follows_kc and self.lanes and (lane := self.runs.index(self.follower)):
            threshold["lane"] = lane
        if (self.follower.network, self.follower.attachments) != (SCALE_FREE, PAPER_ATTACHMENTS):
            threshold["unusual"] = True
        return {"request": self.request(), "threshold": threshold}


def thresholds_of(runs: Iterable[Settings]) -> range:
    """The range of kc that goes from all hubs to none on every run's network."""
    lows, highs = zip(*(run.with_kc().make_network().kc_range for run in runs))
    return range(min(lows), max(highs) + 1)


def named(network: Network, names: Any) -> Network:
    """The network with node names from a browser, once they are checked."""
    listed = isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)
    if not listed or len(names) not in (0, network.size):
        raise InputError(f"names must be a text for each of the {network.size} nodes")
    return replace(network, names=tuple(names))
