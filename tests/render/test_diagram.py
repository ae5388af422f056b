"""A gate with state is drawn with its state's name, and its diagram."""

from xml.etree import ElementTree

from helpers import RECORDS, spec_of

import psynth
from psynth.render.kinds import illustrator_for
from psynth.render.svg import svg


def texts(drawing):
    return [element.text for element in ElementTree.fromstring(drawing).iterfind(".//{*}text")]


def test_a_picture_names_its_state_and_has_the_diagram(tmp_path):
    psynth.draw(RECORDS / "toggle.json", path := tmp_path / "toggle.svg", state="1")
    assert {"state 1", "0", "1", "T / Y"} <= set(texts(path.read_text()))


def test_every_transition_is_labelled_and_names_stay_text():
    table = "state T | next Y\n<a> 0 | <a> 0\n<a> 1 | b&c -\nb&c - | <a> 1"
    drawn = texts(svg(illustrator_for(spec_of(inputs=["T"], outputs=["Y"], table=table)).diagram("<a>")))
    assert sorted(drawn) == sorted(["<a>", "b&c", "0/0", "1/-", "0/1", "1/1", "T / Y"])
