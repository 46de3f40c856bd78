"""Sentences are whole messages: they can be extracted, translated, and worded again later."""

import gettext
import json
import shutil
import string

import geopandas as gpd
import pytest
from babel import Locale

import geogrowth as gg
from geogrowth.wording.language import Language, speaking
from geogrowth.wording.messages import FORMS, say, say_n
from geogrowth.wording.phrases import Phrases
from geogrowth.wording.reasons import Reason, reworded, stored
from tests.conftest import ROOT
from tests.wording.extraction import extracted

DATA = ROOT / "sample_data"
WORDS = Phrases("", "", "people", 100, True)


@pytest.fixture(scope="module")
def messages():
    return {text for each in extracted() for text in ([each] if isinstance(each, str) else each)}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    programme = gg.schedule(
        DATA / "helsinki_plan.gpkg",
        built="built",
        demand=DATA / "helsinki_homes.gpkg",
        demand_label="residents",
        baseline="year",
        buffer=100,
        moves=50,
    )
    return programme.to_file(tmp_path_factory.mktemp("saved") / "programme.gpkg")


class Bracketing(gettext.NullTranslations):
    """A catalogue that marks every message, and remembers it."""

    def __init__(self):
        super().__init__()
        self.asked = set()

    def gettext(self, message):
        self.asked.add(message)
        return f"[{message}]"

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)


def test_every_value_in_a_message_has_a_name_and_a_known_form(messages):
    assert len(messages) > 200
    for message in messages:
        for _, name, form, _ in string.Formatter().parse(message):
            assert name is None or (name.isidentifier() and form in FORMS), message


def test_numbers_lists_and_plurals_follow_the_language():
    message = "{count:whole} in {places:list}"
    assert say(message, count=12345, places=["A", "{B}", "C"]) == "12,345 in A, {B} and C"
    with speaking(Language(Locale("de"), gettext.NullTranslations())):
        assert say(message, count=12345, places=["A", "B"]) == "12.345 in A und B"
    assert [say_n("a link", "{count} links", n) for n in (1, 2)] == ["a link", "2 links"]


def test_a_saved_result_is_worded_again_for_other_people(saved):
    assert gg.load(saved).projects["reason"].str.contains("residents").any()
    again = gg.load(saved, demand_label="Einwohner")
    told = " ".join([*again.projects["reason"], *again.summary["statement"]])
    assert "Einwohner" in again.projects["reason"].iloc[0]
    assert "residents" not in told
    assert "residents within" not in again.to_html()


def test_a_reason_that_was_edited_by_hand_is_kept(saved, tmp_path):
    edited = shutil.copy(saved, tmp_path / "edited.gpkg")
    projects = gpd.read_file(edited, layer="projects")
    projects.loc[0, "reason"] = "promised by the mayor"
    projects.to_file(edited, layer="projects")
    again = gg.load(edited, demand_label="Einwohner")
    assert again.projects["reason"].iloc[0] == "promised by the mayor"
    assert "promised by the mayor" in again.to_html()


def test_a_saved_result_is_told_through_the_catalogue(saved, messages):
    catalogue = Bracketing()
    with speaking(Language(Locale("en"), catalogue)):
        again = gg.load(saved, title="Plan")
    told = [*again.projects["reason"], *again.summary["statement"]]
    assert all(text.startswith("[") and text.endswith("]") for text in told)
    assert catalogue.asked <= messages


def test_reasons_are_stored_as_codes_with_values():
    codes, values = stored([Reason("waits_for", {"project": "A; {B}"}), Reason("too_dear")])
    assert (codes, json.loads(values)) == ("waits_for;too_dear", [{"project": "A; {B}"}, {}])
    assert reworded(codes, values, "", WORDS) == "waits for A; {B}; dearer than any phase's budget"


@pytest.mark.parametrize(
    ("codes", "values"),
    [("from_a_later_version", "[{}]"), ("waits_for", "[{}]"), ("too_dear", "["), (None, None)],
)
def test_a_reason_that_cannot_be_read_keeps_its_text(codes, values):
    assert reworded(codes, values, "as it was", WORDS) == "as it was"


def test_only_all_is_a_hundred_percent():
    shares = (0.984, 0.996, 1 - 1e-9, 1.004)
    assert [say("{share:percent}", share=each) for each in shares] == ["98%", "99%", "100%", "100%"]
