"""sage-pcanon plot."""

import pytest

from sage_pcanon.cli import main

STARTS = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF", "tex": b"\\begin{tikzpicture}"}


@pytest.mark.parametrize(
    ("command", "suffix"),
    [
        ("element A2~ -p 3 --antispherical 1,2 --element 01201201", "svg"),
        ("element G2~ -p 2 --element 1212 --element e --basis standard --zoom --dpi 40", "PNG"),
        ("cells C2~ -p 2 --antispherical 1,2 --max-length 10", "pdf"),
        ("order B2 -p 2 --side two-sided", "png"),
        ("character B2 -p 3 --weight 2,1 --multiplicities weight", "svg"),
        ("leaf A2 --word 1212 --bits 1110 --up", "pdf"),
        ("leaf A2 --word 1,2,1,2 --bits 1,1,1,0", "tex"),
    ],
)
def test_pictures(command, suffix, tmp_path):
    file = tmp_path / f"picture.{suffix}"
    assert main(["plot", *command.split(), "-o", str(file)]) == 0
    assert file.read_bytes().startswith(STARTS[suffix.lower()])


@pytest.mark.parametrize(
    ("command", "name", "cause"),
    [
        ("element A2~ -p 3 --element 01", "a.jpg", ".svg, .png, .pdf"),
        ("element A2~ -p 3 --element 01", "a.tex", ".svg, .png, .pdf"),
        ("element A2~ -p 3 --element 01", "none/a.png", "no folder"),
        ("element A2~ -p 3 --element 00", "a.png", "not reduced"),
        ("element A2~ -p 3 --element 1 --antispherical 1,2", "a.png", "not minimal"),
        ("element E8 -p 3 --element 1", "a.png", "affine type of rank 2"),
        ("cells E8 -p 3", "a.png", "affine type of rank 2"),
        ("cells A2~ -p 3", "a.png", "length"),
        ("character A2 -p 3 --weight 1", "a.png", "rank 2"),
        ("leaf A2 --word 12 --bits 12", "a.png", "0s and 1s"),
        ("leaf A2 --word 12 --bits 1", "a.png", "bit"),
    ],
)
def test_bad_input(command, name, cause, tmp_path, capsys):
    assert main(["plot", *command.split(), "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
