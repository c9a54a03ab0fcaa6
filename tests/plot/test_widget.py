"""The widget, driven through its controls."""

import pytest

from sage_pcanon import SoergelHeckeAlgebra
from sage_pcanon.plot import explore, plot_element
from sage_pcanon.plot.canvas import rendered

pytest.importorskip("ipywidgets")


def parts(widget):
    *rows, message, image = widget.children
    return {c.description: c for row in rows for c in row.children}, message, image


def test_each_control_changes_the_picture():
    controls, message, image = parts(explore("A2~", 3, 8))
    seen = {bytes(image.value)}
    changes = {"type": "C2~", "p": 2, "length": 5, "element": "01210", "basis": "standard"}
    for name, value in {**changes, "labels": "value"}.items():
        controls[name].value = value
        assert message.value == ""
        assert bytes(image.value) not in seen
        seen.add(bytes(image.value))
    basis = SoergelHeckeAlgebra("C2~").antispherical_module([1, 2]).p_canonical(2)
    picture = plot_element(basis[0, 1, 2, 1, 0], basis="standard", labels="value")
    assert bytes(image.value) == rendered(picture, "png")


def test_the_first_element_stays_on_the_wall():
    controls, _, _ = parts(explore("A2~", 3, 8))
    assert controls["element"].value == "01201201"
    controls["length"].value = 10
    assert controls["element"].value == "0120120120"
    controls["element"].value = controls["element"].options[-1][1]
    controls["length"].value = 0
    assert controls["element"].value == "e"


def test_a_choice_that_takes_too_long_shows_no_stale_picture():
    controls, message, image = parts(explore("A2~", 2, 3, max_time=0.5))
    controls["length"].value = 120
    assert "time" in message.value and image.layout.visibility == "hidden"
    controls["length"].value = 3
    assert message.value == "" and image.layout.visibility == "visible"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("B2",), "affine type of rank 2"), (("A2~", 4), "prime"), (("A2~", 3, -1), "length")],
)
def test_bad_input(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        explore(*arguments)
