"""The score bikeability: how much shorter trips on the streets feel. ``Routes`` measures it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from geogrowth._progress import Progress
from geogrowth.metrics.auc import BIKEABILITY_AUC, raw_auc
from geogrowth.metrics.estimates import MATRIX_SIZE, EachPhase, PhaseEstimate
from geogrowth.metrics.hub_estimates import BikeabilityEstimate
from geogrowth.metrics.parts import Parts
from geogrowth.metrics.problem import Problem
from geogrowth.metrics.scores import calm_share
from geogrowth.metrics.scores.score import (
    WEIGHTS_VARY,
    Contribution,
    Curve,
    Score,
    reweighed,
    shaken,
)
from geogrowth.network.model import Floats, Ints, Mask
from geogrowth.riding.routes import Routes
from geogrowth.wording.columns import Column
from geogrowth.wording.language import N_
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.reasons import Reason
from geogrowth.wording.scores import Summary
from geogrowth.wording.tables import BRIEF, FULL

#: How far variants vary each class's stress above 1, up or down.
_STRESS_SPREAD = 0.3
#: On streets a search starts well already, and each move changes far more distances.
_PATIENCE = 0.15


class BikeabilityWords(calm_share.CalmShareWords):
    name = "bikeability"
    label = N_("Bikeability")
    colour = "#009e73"
    replaces = "directness"
    explanation = N_(
        "is how much shorter trips feel, with stressful streets counting extra, from 0 (as today) "
        "to 1 (with everything built)."
    )
    columns = (
        Column("bikeability", label, 2, phases=BRIEF, state="link", gain="bikeability_gain"),
        Column("bikeability_gain", N_("Bikeability gained"), 4, projects=FULL),
        Column("trips", N_("Trips that the model sends along it"), projects=FULL),
        calm_share.COLUMN,
    )
    reasons = {  # noqa: RUF012
        "calmer_trips": N_("gives {count:about} trips a calmer route"),
        "calmer_trip": N_("gives one trip a calmer route"),
        "calmer_modelled_trips": N_("gives {percent:about}% of the modelled trips a calmer route"),
        "calmer_for_now": N_("gives trips a calmer route until later projects give a better one"),
        "stress_varies": N_("stress within ±{spread:percent}"),
    }

    def explained(self, words: Phrases, summary: Summary) -> str:
        own = words.say(self.explanation)
        if "calm" in summary.get("goal", ()):  # which explains itself
            return own
        calm = words.say(
            "A calm route keeps to cycleways and quiet streets, and is at most a quarter longer "
            "than the shortest."
        )
        return f"{own} {calm}"


class Bikeability(Score):
    words = BikeabilityWords()

    @staticmethod
    def applies_to(problem: Problem) -> bool:
        return problem.riding is not None

    @property
    def _routes(self) -> Routes:
        assert self.problem.routes is not None
        return self.problem.routes

    def curve(self, links: Ints, spent: Floats, progress: Progress) -> Curve:
        return Curve({"bikeability": self._routes.curve(links, progress)})

    def estimate(self, parts: Parts, phases: int, progress: Progress) -> PhaseEstimate:
        size = MATRIX_SIZE / phases
        start = self.problem.cached(("hubs", size), lambda: BikeabilityEstimate(self._routes, size))
        return EachPhase(start, parts, phases, _PATIENCE)

    def reason(self, project: Contribution) -> Reason:
        trips = project.row["trips"]
        riding = self._routes.riding
        if not trips:
            return Reason("calmer_for_now")
        if not riding.counts_real_trips:
            percent = float(100 * trips / riding.trips[2].sum())
            return Reason("calmer_modelled_trips", {"percent": percent})
        return Reason("calmer_trip") if trips == 1 else Reason("calmer_trips", {"count": trips})

    def varied(self, rng: np.random.Generator) -> Problem:
        riding = self.problem.riding
        assert riding is not None
        classes, kind = np.unique(riding.factor.ravel(), return_inverse=True)
        factor = 1 + (classes - 1) * shaken(rng, _STRESS_SPREAD, len(classes))
        riding = riding.in_practice()
        origins, destinations, counts = riding.trips
        trips = (origins, destinations, reweighed(counts, rng))
        return replace(
            self.problem, riding=replace(riding, factor=factor[kind].reshape(-1, 2), trips=trips)
        )

    def what_varies(self) -> list[Reason]:
        return [WEIGHTS_VARY, Reason("stress_varies", {"spread": _STRESS_SPREAD})]

    def of_links(self, standing: Mask) -> dict[str, Floats]:
        flows = self.problem.finished_flows()
        if not standing.all():
            flows = np.where(standing, self._routes.link_flows(standing), flows)
        return {"trips": flows}

    def at_phase_ends(self, standing: Sequence[Mask]) -> dict[str, Floats]:
        return {calm_share.CALM_SHARE: self._routes.low_stress_share(standing)}

    def aucs(self, spent: Floats, states: Mapping[str, Floats]) -> dict[str, float | None]:
        # Unlike the paper's two, this curve has a value before anything stands.
        curve = np.r_[0, states["bikeability"]]
        area = raw_auc(np.r_[0, spent], curve, self.problem.discount)
        return {BIKEABILITY_AUC: area if self._routes.can_gain else None}
