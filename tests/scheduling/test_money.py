"""Phases, tiers, rates by type, assumed costs, and what cleaning the lines does to costs."""

import openpyxl
import pytest
from typer.testing import CliRunner

import geogrowth as gg
from geogrowth.cli import app
from tests.export.test_documents import pages_of
from tests.plans import frame, points

TERMS = {"project": "route", "buffer": 100, "moves": 100}


def apart(*lengths, **columns):
    lines = [[(0, 1000 * at), (metres, 1000 * at)] for at, metres in enumerate(lengths)]
    return frame(lines, **{"route": [f"P{at}" for at in range(len(lengths))]} | columns)


def said(result):
    return " ".join(result.summary["warnings"])


def test_a_tier_that_waits_for_money_leaves_what_it_cannot_use_to_others():
    plan = apart(900, 300, 300, 300, 300, tier=["first", *["second"] * 4])
    schedule = gg.schedule(plan, priority="tier=first,second", budget=[300] * 3 + [900], **TERMS)
    assert schedule.summary["funded_projects"] == 4
    assert schedule.projects.set_index("name").loc["P0", "phase"] == 4


def test_a_deadline_takes_a_worse_tier_forward_no_more_than_it_must():
    plan = apart(300, 300, 900, tier=["a", "a", "b"], last=[None, None, 3])
    terms = {"priority": "tier=a,b", "deadline": "last", "budget": [900, 300, 900], "balance": 1}
    assert gg.schedule(plan, **terms, **TERMS).projects["name"].tolist()[-1] == "P2"


def test_a_phase_that_builds_nothing_is_in_every_table(tmp_path):
    plan = apart(300, 300, first=[2, 4], ward=["east", "west"])
    terms = {"not_before": "first", "budget": [300] * 5, "start_year": 2027, "districts": "ward"}
    made = gg.schedule(plan, demand=points([(0, 0)], people=[7]), **terms, **TERMS)
    schedule = gg.load(made.to_file(tmp_path / "a.gpkg"))
    phases = schedule.phases
    assert phases["length_m"].tolist() == [0, 300, 0, 300, 0]
    assert phases["demand_reached"].tolist() == [0, 7, 7, 7, 7]
    assert phases["build_start"].dt.year.tolist() == list(range(2027, 2032))
    assert set(schedule.districts["phase"]) == set(schedule.coverage["phase"]) == {1, 2, 3, 4, 5}
    assert "Phase 3 (2029)" in schedule.to_html()
    assert "Phase 3 (2029) 0 0.00" in pages_of(schedule.to_pdf(tmp_path / "a.pdf"))[1]
    assert openpyxl.load_workbook(schedule.to_workbook(tmp_path / "a.xlsx"))["Phases"].max_row == 6


def test_equal_phases_make_room_for_deadlines_and_large_projects():
    due = gg.schedule(
        apart(*[300] * 4, last=[1, 1, None, None]), deadline="last", phases=3, **TERMS
    )
    assert due.phases["length_m"].tolist() == [600, 300, 300]
    uneven = gg.schedule(apart(6000, *[1500] * 6), phases=5, **TERMS)
    assert (uneven.phases["length_m"] > 0).sum() == 5
    assert "Only 2 of the 5 phases" in said(gg.schedule(apart(300, 300), phases=5, **TERMS))


def test_with_a_budget_that_runs_on_a_variant_is_later_and_not_unfunded(tmp_path):
    schedule = gg.schedule(apart(210, 211, 212, 213), budget=440, variants=12, workers=1, **TERMS)
    assert schedule.projects["latest_phase"].max() > schedule.summary["funded_phases"]
    assert "to unfunded" not in schedule.to_html()


def test_rates_by_type():
    plan = apart(100, 200, 300, kind=["track", "Paint", "trail"], cost=[5, None, None])

    def costs(**terms):
        projects = gg.schedule(plan, **terms, **TERMS).projects.sort_values("name")
        return [projects[name].tolist() for name in ("cost", "assumed_cost") if name in projects]

    rates = "kind=track:1200,paint:150"
    assert costs(cost_per_m=f"{rates},trail:1") == [[120_000, 30_000, 300]]
    assert costs(cost_per_m=rates, default_cost_per_m=2) == [[120_000, 30_000, 600], [0, 0, 600]]
    assert costs(cost="cost", cost_per_m=f"{rates},trail:1") == [[5, 30_000, 300], [0, 30_000, 300]]
    for spec, message in (
        (rates, "no rate for kind = trail.*'P2'"),
        ("kind=track:1,200,paint:150", "without commas"),
        ("kind=track:dear", "must be a plain number"),
        ("kind=trak:5", "Did you mean 'track'"),
    ):
        with pytest.raises(gg.InputError, match=message):
            costs(cost_per_m=spec)


def test_an_assumed_cost_is_marked_wherever_it_is_shown(tmp_path):
    apart(1000, 1000, cost=[70_000, None], ward="all").to_file(plan := tmp_path / "plan.gpkg")
    flags = "--project route --cost cost --default-cost-per-m 80 --phases 1 --districts ward"
    files = {name: tmp_path / f"a.{name}" for name in ("pdf", "html", "xlsx")}
    outputs = [f"--pdf={files['pdf']}", f"--report={files['html']}", f"--workbook={files['xlsx']}"]
    done = CliRunner().invoke(app, ["schedule", str(plan), *flags.split(), "--moves=9", *outputs])
    assert (
        "150,000 (80,000 assumed)" in done.stdout
        and done.stdout.partition("Wrote")[0].count("assumed") == 4
    )
    with_costs = [page for page in pages_of(files["pdf"]) if "Cost" in page]
    assert len(with_costs) == 4 and all("assumed" in page for page in with_costs)
    assert files["html"].read_text().count(">Of which assumed<") == 4
    book = openpyxl.load_workbook(files["xlsx"])
    for sheet in ("Projects", "Phases", "Districts"):
        columns = {top.value: [cell.value for cell in rest] for top, *rest in book[sheet].columns}
        assert sum(columns["Of which assumed"]) == pytest.approx(80_000)


def test_an_upgrade_over_a_built_line_is_told_of_and_can_be_kept():
    lines = [[(0, 0), (2000, 0)], [(0, 0), (2000, 0)], [(1000, 0), (1000, 1000)]]
    plan = frame(lines, name=["Main St", "Main St", "Side St"], cost=[0, 2e6, 1e6])
    plan["status"] = ["existing", "proposed", "proposed"]
    terms = {"built": "status=existing", "cost": "cost", "moves": 9}
    assert "'Main St' (2,000,000)" in said(gg.schedule(plan, **terms))
    kept = gg.schedule(plan, where="status!=existing", **terms)
    assert kept.summary["funded_cost"] == pytest.approx(3e6)


def test_what_closing_gaps_adds_is_stated():
    plan = frame([[(x, 0), (x + 80, 0)] for x in range(0, 2000, 100)])
    words = said(gg.schedule(plan, default_cost_per_m=1000, moves=9))
    assert "added 380 m to the 1,600 m" in words and "380,000 to their cost" in words


def test_without_demand_it_says_that_land_is_counted():
    plan = apart(300, 300)
    assert "counts land, not people" in said(gg.schedule(plan, **TERMS))
    assert "counts land" not in said(gg.schedule(plan, demand=points([(0, 0)]), **TERMS))


def test_a_budget_in_millions_is_refused_at_once():
    with pytest.raises(gg.InputError, match="not in thousands or millions"):
        gg.schedule(gg.stylized("grid", size=4), default_cost_per_m=800, budget=10, phases=2)


def test_phases_of_half_a_year_are_told_apart():
    terms = {"start_year": 2027, "years_per_phase": 0.5, "phases": 2, "moves": 9}
    page = " ".join(gg.schedule(gg.stylized("grid", size=4), **terms).to_html().split())
    assert "Phase 1 (Jan – Jun 2027)" in page and "Phase 2 (Jul – Dec 2027)" in page
