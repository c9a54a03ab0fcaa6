"""Draw the images of this folder: python doc/images/draw.py [CHECKPOINT]

The manual's come from the examples of the pages in PAGES, and alcoves.png is the README's.
With the checkpoint of A2~ at p = 5 to length 250, it draws wall-5.png and nothing else.
"""

import re
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from sage_pcanon import SoergelHeckeAlgebra
from sage_pcanon.plot import plot_element

HERE = Path(__file__).resolve().parent
PAGES = "pictures", "partitions"


def draw_examples(module):
    for name in PAGES:
        page = (HERE.parent / "howto" / f"{name}.rst").read_text()
        exec("\n".join(re.findall(r"^ +sage:\s(.*)", page, re.MULTILINE)), {})
    basis = module.p_canonical(5)
    plot_element(basis[[0, 1, 2] * 18], basis="standard").save("alcoves.png", dpi=90)


def draw_wall(module, checkpoint):
    basis, wall = module.read_checkpoint(checkpoint), [0, 1, 2] * 84
    total = sum(basis[wall[:n]] for n in range(1, 251))
    plot_element(total, labels="none", p=5).save("wall-5.png", dpi=160)


def main():
    checkpoints = [Path(argument).resolve() for argument in sys.argv[1:]]
    module = SoergelHeckeAlgebra("A2~").antispherical_module([1, 2])
    with TemporaryDirectory() as folder, chdir(folder):
        if checkpoints:
            draw_wall(module, checkpoints[0])
        else:
            draw_examples(module)
        for file in Path().glob("*.png"):
            # A palette makes the file a quarter of the size.
            image = Image.open(file).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
            # The octree's white is a little grey.
            image.putpalette([255 if value > 252 else value for value in image.getpalette()])
            image.save(HERE / file.name, optimize=True)


if __name__ == "__main__":
    main()
