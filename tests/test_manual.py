"""What the manual and the types list must be what the package has."""

import re
import tomllib
from pathlib import Path
from typing import get_args

import nx_maxflow_extra
import verify
from nx_maxflow_extra.engines.algorithms import answering
from nx_maxflow_extra.files.settings import FORMATS
from nx_maxflow_extra.kernels.network_simplex.rules import BLOCK_SIZES
from nx_maxflow_extra.model import hints

ROOT = Path(__file__).parents[1]


def test_types_offer_the_choices_that_calls_accept():
    assert set(get_args(nx_maxflow_extra.MaxFlowMethod)) == {"auto", *answering("max_flow")}
    assert set(get_args(nx_maxflow_extra.MinCostMethod)) == {"auto", *answering("min_cost")}
    assert set(get_args(hints.PivotRule)) == set(BLOCK_SIZES)
    assert set(get_args(hints.Format)) == set(FORMATS)


def test_the_reference_lists_each_public_name():
    page = (ROOT / "docs" / "reference.rst").read_text("utf-8")
    listed = re.findall(r"^(?:   |\.\. py:\w+:: )(\w+)$", page, re.MULTILINE)
    assert sorted(listed) == sorted([*nx_maxflow_extra.__all__, *verify.__all__])


def test_the_changelog_and_the_citation_are_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert re.search(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.M)[1] == version
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
