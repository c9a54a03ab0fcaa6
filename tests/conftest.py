from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of published tables and baselines that may lie beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "tables").is_dir():
        pytest.skip("the published tables are not in ../shared, beside the checkout")
    return folder


@pytest.fixture(scope="session")
def samples():
    """Files written by released versions, which every later version must open."""
    return ROOT / "tests" / "data"
