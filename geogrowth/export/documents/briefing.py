"""A result as its readers get it: words and tables that the report, workbook and PDF all show."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geogrowth._errors import InputError
from geogrowth.export import fields, orders, palette
from geogrowth.export.documents import totals
from geogrowth.export.documents.credit import credit_line
from geogrowth.export.documents.editable import with_edit_columns
from geogrowth.export.documents.outcome import outcome_of, scores_told
from geogrowth.export.geopackage.result_file import parse_run
from geogrowth.export.maps.names import Spot, spots
from geogrowth.export.names import link_names, link_streets
from geogrowth.wording.access import in_words
from geogrowth.wording.columns import ShownColumn
from geogrowth.wording.language import N_
from geogrowth.wording.messages import say, say_n
from geogrowth.wording.method import assumptions, how_made
from geogrowth.wording.numbers import distance, whole
from geogrowth.wording.phrases import Phrases, with_unit
from geogrowth.wording.reasons import Reason, what_varies, why_unfunded
from geogrowth.wording.statement import statement, what_it_brings
from geogrowth.wording.tables import gains, states

_MAIN_STREETS = 3
_MOST_NAMED = 3
#: Beside the scores' gains, the columns of ``links`` that add up over a project.
_SIZES = ("length_m", "cost", "assumed_cost")


class Briefing:
    """Made from a result's layers alone, so that a saved result gives the same."""

    def __init__(self, layers: Mapping[str, pd.DataFrame]) -> None:
        if not {"links", "phases", "run"} <= set(layers):
            raise InputError(
                "This result holds no build order to report on. "
                "Make one with `geogrowth schedule`, `grow`, `evaluate`, `optimize` or `compare`."
            )
        self.layers = layers
        self.links = layers["links"]
        self.file, self.summary, self.options = parse_run(layers["run"])
        self.words = Phrases.of(self.file["command"], self.summary, self.options)
        self.is_proposal = "benefit" in layers
        self.can_be_revised = "projects" in layers and not self.is_proposal
        self.scores = scores_told(self.links, self.summary)
        self.outcome = outcome_of(self.links, layers["phases"], self.summary)
        self.sentences = statement(self.outcome, self.scores, self.summary, self.words)
        self.styles = palette.result_styles(layers)
        self.names = link_streets(
            self.links, self.summary.get("name_columns"), layers.get("streets")
        )
        self._street, self._street_names = pd.factorize(np.array(self.names, object))

    @property
    def key_figures(self) -> list[tuple[str, str]]:
        """The few figures to read first, each with its heading."""
        outcome = self.outcome
        to_build = say("Proposed") if self.is_proposal else say("Still to build")
        figures = [(to_build, distance(outcome.remaining))]
        if not outcome.builds_all:
            figures.append((say("Funded"), distance(outcome.length)))
        if "funded_projects" in self.summary:
            figures.append((say("Projects"), whole(self.summary["funded_projects"])))
        if self.words.has_costs:
            figures.append((say("Cost"), self.words.cost(outcome.cost, outcome.assumed_cost)))
        of_scores = (
            each.key_figure(outcome.after, self.words, self.summary) for each in self.scores
        )
        return figures + list(dict.fromkeys(filter(None, of_scores)))

    @property
    def has_assumed_costs(self) -> bool:
        return fields.has_own(self.links, "assumed_cost")

    @property
    def spending_axis(self) -> str:
        spent = with_unit(say("Spent"), self.words.currency)
        return say("{spent}, with assumed costs", spent=spent) if self.has_assumed_costs else spent

    @cached_property
    def phases(self) -> pd.DataFrame:
        """The layer ``phases``, with each one's label and main streets."""
        return self.described(
            fields.attributes(self.layers["phases"]), self.styles, self.links["phase"].to_numpy()
        )

    def described(
        self, phases: pd.DataFrame, styles: list[palette.PhaseStyle], phase: Any
    ) -> pd.DataFrame:
        """A table of phases with the columns for reading. ``phase`` is each link's."""
        more: dict[str, Any] = {"label": [style.label for style in styles]}
        for name in {"cost", "assumed_cost", "projects", "work_sites", *gains().values()} & set(
            phases
        ):
            more[name] = phases[name].where(phases["phase"] > 0)  # not of what stands
        derived = (score.derived(phases, self.summary).items() for score in self.scores)
        reached = {name: phases[name] for name in states(at_phase_ends=True) if name in phases}
        for name, values in chain(reached.items(), *derived):
            more[name] = values.where([style.funded for style in styles])  # not of what is unfunded
        if any(self._street_names):
            length = self.links["length_m"].to_numpy() * (self._street_names != "")[self._street]
            each = (np.bincount(self._street, length * (phase == style.phase)) for style in styles)
            more["streets"] = [
                " · ".join(
                    self._street_names[at]
                    for at in np.argsort(-metres, kind="stable")[:_MAIN_STREETS]
                    if metres[at]
                )
                or None
                for metres in each
            ]
        return phases.assign(**more)

    @cached_property
    def project_of_link(self) -> NDArray[np.int64]:
        """Per link, its row in ``projects``; -1 if it is built."""
        links = self.links
        new = self.links["step"].to_numpy() > 0
        if "projects" in self.layers:
            rows = {name: at for at, name in enumerate(self.layers["projects"]["name"])}
            return np.array([rows.get(name, -1) for name in links["project"]], np.int64)
        keys = pd.MultiIndex.from_arrays([links["phase"].to_numpy()[new], self._titles[new]])
        row = np.full(len(links), -1)
        row[new] = keys.factorize()[0]
        return row

    @cached_property
    def _titles(self) -> NDArray[Any]:
        """Per link of an order, the name of its project if it has one, or else of its street."""
        titles = np.array(self.names, object)
        wanted = str(self.options.get("project")).casefold()
        for label in [name for name in self.links.columns if str(name).casefold() == wanted][:1]:
            own = np.array(link_names(self.links, [label]), object)
            titles = np.where(own == "", titles, own)
        return np.where(titles == "", say("Unnamed streets"), titles)

    @cached_property
    def projects(self) -> pd.DataFrame:
        """A schedule's projects by rank. An order's are its streets, within each phase."""
        if self.can_be_revised:
            table = fields.attributes(with_edit_columns(self.layers))
        elif "projects" in self.layers:
            table = fields.attributes(self.layers["projects"])
        else:
            row = self.project_of_link
            sums = [
                name for name in (*_SIZES, *gains().values()) if fields.has_own(self.links, name)
            ]
            links = pd.DataFrame(self.links[["phase", *sums]]).assign(name=self._titles)[row >= 0]
            how = {"name": "first", "phase": "first"} | dict.fromkeys(sums, "sum")
            table = links.groupby(row[row >= 0]).agg(how)
            table.insert(0, "rank", table.index + 1)
        styles = {style.phase: style for style in self.styles}
        unfunded = palette.PhaseStyle(-1, say("Unfunded"), palette.UNFUNDED, funded=False)
        own = [styles.get(phase, unfunded) for phase in table["phase"]]
        table = table.assign(
            label=[style.label for style in own],
            colour=[style.colour for style in own],
            funded=np.array([style.funded for style in own], bool),
        )
        if "reason" in table:
            codes = table.get("reason_code", [None] * len(table))
            rows = zip(table["funded"], codes, table["reason"], strict=True)
            table["reason"] = [
                reason if is_funded else why_unfunded(own, reason)
                for is_funded, own, reason in rows
            ]
        if "earliest_phase" in table:
            last = self.summary["variants"].get("phases", self.summary["funded_phases"])
            ends = table[["earliest_phase", "latest_phase"]].to_numpy().tolist()
            table["range"] = [_phase_range(first, latest, last) for first, latest in ends]
        return table

    @cached_property
    def printed_phases(self) -> pd.DataFrame:
        """The phases, rounded so that the funded ones add up."""
        return totals.rounded(self.phases, self.words, totals.is_funded(self.phases))

    @cached_property
    def printed_projects(self) -> pd.DataFrame:
        """The projects, rounded so that they add up to their phases."""
        phases = self.printed_phases.set_index("phase").to_dict("index")
        parts = [
            totals.rounded(own, self.words, to=phases.get(phase, {}))
            for phase, own in self.projects.groupby("phase")
        ]
        return pd.concat(parts).sort_index() if parts else self.projects

    @cached_property
    def spots(self) -> list[Spot]:
        """The names for its maps."""
        return spots(self.layers, self.names, self.options.get("districts"))

    @cached_property
    def changes(self) -> tuple[pd.DataFrame, list[ShownColumn]] | None:
        """A revision's changes, numbered as on their map, and the columns to show; if any."""
        table = self.layers.get("changes")
        if table is None or table.empty:
            return None
        key = "year" if {"year", "year_before"} <= set(table) else "phase"
        shown = fields.attributes(table).assign(number=np.arange(1, len(table) + 1))
        return shown, [
            ShownColumn("number", say("No."), essential=True),
            ShownColumn("name", say("Project"), "text", essential=True),
            ShownColumn(f"{key}_before", say("Was"), "year", essential=True),
            ShownColumn(key, say("Now"), "year", essential=True),
            ShownColumn("cause", say("Why"), "text", essential=True),
        ]

    @cached_property
    def districts_by_phase(self) -> pd.DataFrame:
        table = self.layers["districts"]
        labels = {style.phase: style.label for style in self.styles}
        return table.assign(
            label=table["phase"].map(labels), district=table["district"].map(in_words)
        )

    @cached_property
    def districts(self) -> pd.DataFrame | None:
        """Each district's part of all that is funded."""
        if (table := self.layers.get("districts")) is None:
            return None
        sums = [name for name in (*_SIZES, *gains().values()) if name in table]
        total = (
            table[sums].mul(table["funded"], axis=0).groupby(table["district"], sort=False).sum()
        )
        amount = "cost" if "cost" in total else "length_m"
        whole_plan = table.groupby("district", sort=False)[amount].sum()
        total["cost_share"] = total[amount] / (total[amount].sum() or 1)
        total["plan_share"] = whole_plan / (whole_plan.sum() or 1)
        if "entitlements" in self.summary:
            total["entitlement"] = pd.Series(self.summary["entitlements"], dtype=float)
        return total.rename(index=in_words).reset_index()

    @property
    def entitlement(self) -> str:
        """What the districts are owed."""
        if "entitlements" not in self.summary:
            return say("No least share was set for the districts.")
        return say(
            "Each district is entitled to at least {share:percent} of its fair share of the "
            "spending, as far as its projects allow. Its fair share is its share of all that is "
            "to build.",
            share=self.options["district_share"],
        )

    @property
    def gains(self) -> list[str]:
        """What it brings, against today."""
        return what_it_brings(self.outcome, self.scores, self.summary, self.words)

    @property
    def who_gains_most(self) -> str:
        """The districts in which most people come within reach; empty if that is not known."""
        if self.districts is None or "demand_gain" not in self.districts:
            return ""
        most = self.districts[self.districts["demand_gain"] >= 1].nlargest(
            _MOST_NAMED, "demand_gain"
        )
        named = [
            say("{name} ({count:whole})", name=row.district, count=row.demand_gain)
            for row in most.itertuples()
        ]
        message = N_("The districts with most {people} newly within reach: {districts:list}.")
        return self.words.say(message, districts=named) if named else ""

    @property
    def method(self) -> str:
        return how_made(self.file["command"], self.options)

    @property
    def measures(self) -> list[tuple[str, str]]:
        """Each score that documents show, and the words that follow its label to explain it."""
        others = [] if "projects" in self.layers else orders.scores_in(self.links)
        scores = dict.fromkeys([*self.scores, *others])
        return [(say(each.label), each.explained(self.words, self.summary)) for each in scores]

    @property
    def assumptions(self) -> list[str]:
        return list(assumptions(self.outcome, self.summary, self.options, self.words))

    @property
    def credit(self) -> str:
        """Where the data is from, as far as a result can tell."""
        return credit_line(self.options, self.layers, self.file["geogrowth_version"])

    @property
    def title(self) -> str:
        return self.words.title

    @property
    def sureness(self) -> str:
        """What the variants show, in a sentence or two; empty without any."""
        if "variants" not in self.summary:
            return ""
        variants = self.summary["variants"]
        first = self.projects[self.projects["phase"] == 1]
        varied = variants["varied"]
        if "ranges" in variants:
            with suppress(KeyError):  # which a score that is not known here raises
                varied = what_varies(Reason(*each) for each in variants["ranges"].items())
        again = say_n(
            "The programme was planned again in {count:whole} variant, with {varied}.",
            "The programme was planned again in {count:whole} variants, with {varied}.",
            variants["count"],
            varied=varied,
        )
        stayed = say_n(
            "Of the {count:whole} project in phase 1, {safe:whole} stayed there in at least "
            "{share:percent} of the variants. Those are the safe first moves.",
            "Of the {count:whole} projects in phase 1, {safe:whole} stayed there in at least "
            "{share:percent} of the variants. Those are the safe first moves.",
            len(first),
            safe=first["safe"].sum(),
            share=variants["safe_share"],
        )
        return f"{again} {stayed}"


def _phase_range(first: int, last: int, funded_phases: int) -> str:
    start, end = (str(at) if at <= funded_phases else say("unfunded") for at in (first, last))
    if start != end and last > funded_phases:
        return say("from {first}, or unfunded", first=start)
    return start if start == end else say("{first} to {last}", first=start, last=end)
