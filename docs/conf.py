"""Sphinx's settings for the manual, which ``make docs`` builds."""

import os
import sys
import tomllib
from pathlib import Path

from numpydoc.xref import DEFAULT_LINKS

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE / "_ext"))

project = "nx-maxflow-extra"
author = "the nx-maxflow-extra developers"
copyright = f"2026, {author}"
release = tomllib.loads((HERE.parent / "pyproject.toml").read_text("utf-8"))["project"]["version"]

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.intersphinx",
    "sphinx_gallery.gen_gallery",
    "links",
]
exclude_patterns = ["_templates"]
templates_path = ["_templates"]
default_role = "py:obj"
myst_heading_anchors = 4
smartquotes_action = "qe"  # The two hyphens of a flag stay two.

add_module_names = False
toc_object_entries_show_parents = "hide"
autodoc_member_order = "groupwise"
autodoc_typehints = "none"
autodoc_class_signature = "separated"
numpydoc_show_class_members = False
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = {
    **{name: name for name in DEFAULT_LINKS},  # These would need Python's own inventory.
    **{name: f"networkx.{name}" for name in ("Graph", "DiGraph", "MultiDiGraph")},
}

# A URL or a file. If it is empty, the build asks for nothing from the network.
networkx_site = "https://networkx.org/documentation/stable/"
networkx_inventory = os.environ.get("NETWORKX_INVENTORY", f"{networkx_site}objects.inv")

sphinx_gallery_conf = {
    "image_scrapers": ("matplotlib", "trace_scraper"),
    "examples_dirs": "../examples/gallery",
    "gallery_dirs": "generated/gallery",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    "run_stale_examples": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": float("inf"),
    "show_signature": False,
    "capture_repr": (),
}

html_theme = "pydata_sphinx_theme"
html_title = f"{project} {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_sidebars: dict[str, list[str]] = {"index": [], "changelog": []}
html_theme_options = {
    "header_links_before_dropdown": 6,
    "secondary_sidebar_items": ["page-toc"],
    "show_toc_level": 2,
}
