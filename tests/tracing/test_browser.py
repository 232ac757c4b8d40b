"""The page, in Chromium: as a saved file, and in the frame that a notebook gets."""

import json
import os
import re
import shutil
import subprocess
from html import escape
from urllib.parse import unquote

import networkx as nx
import pytest
from traces import AWKWARD_NAMES, PAGES, gallery, texts

from nx_maxflow_extra import trace

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-logging=stderr",
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
# Works the controls, and logs what is then shown.
DRIVER = """<script>{
const find = (query) => [...document.querySelectorAll(query)];
const [input] = find("input"), [back, next] = find("button");
const look = () => ({
  description: find("p")[0].textContent,
  texts: find("svg text").map((text) => text.textContent),
  places: find(".node rect").map((box) => [box.getBBox().x, box.getBBox().y]),
});
const press = (key) => dispatchEvent(new KeyboardEvent("keydown", { key }));
const slide = (to) => { input.value = to; input.dispatchEvent(new Event("input")); };
const opening = look(), steps = [];
for (let number = 0; number <= input.max; number++) { slide(number); steps.push(look()); }
const moves = [() => next.click(), () => back.click(), () => slide(0), () => press("ArrowLeft"),
  () => press("ArrowRight")].map((move) => { move(); return find("output")[0].textContent; });
const tags = [...new Set(find("body *").map((element) => element.localName))];
const seen = JSON.stringify({ name: "NAME", opening, steps, moves, tags });
console.log("seen:" + encodeURIComponent(seen));
}</script></body>"""
TAGS = {"header", "h1", "button", "input", "output", "p", "script"}
TAGS |= {"svg", "g", "path", "polygon", "rect", "text", "title"}


@pytest.mark.slow
@pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on PATH")
def test_the_controls_show_each_step(tmp_path):
    traces = {page: gallery(page)["steps"] for page in PAGES}
    G = nx.path_graph(AWKWARD_NAMES, nx.DiGraph)
    traces["names"] = trace(G, AWKWARD_NAMES[0], AWKWARD_NAMES[-1], capacity=lambda *_: 1)
    frames = [
        steps._repr_html_().replace(escape("</body>"), escape(DRIVER.replace("NAME", name)))
        for name, steps in traces.items()
    ]
    traces["saved"] = traces["names"]
    traces["saved"].save(saved := tmp_path / "saved.html")
    driven = saved.read_text("utf-8").replace("</body>", DRIVER.replace("NAME", "saved"))
    saved.write_text(driven, "utf-8")
    frames.append('<iframe src="saved.html#2"></iframe>')
    (notebook := tmp_path / "notebook.html").write_text("".join(frames), "utf-8-sig")

    command = [CHROMIUM, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    run = subprocess.run([*command, notebook.as_uri()], capture_output=True, timeout=120)
    logged = re.findall(r':CONSOLE\S* "(.*)", source', run.stderr.decode(errors="replace"))
    assert [line for line in logged if not line.startswith("seen:")] == []
    reports = [json.loads(unquote(line.removeprefix("seen:"))) for line in logged]
    assert sorted(report["name"] for report in reports) == sorted(traces)
    for report in reports:
        steps, last = traces[report["name"]], len(traces[report["name"]]) - 1
        assert report["opening"] == report["steps"][2 if report["name"] == "saved" else 0]
        assert report["moves"] == [f"step {k} of {last}" for k in (last, last - 1, 0, 0, 1)]
        assert set(report["tags"]) <= TAGS
        for step, shown in zip(steps, report["steps"], strict=True):
            assert shown["description"] == step.description
            assert len(shown["texts"]) > len(shown["places"]) > 0
            assert shown["texts"] == texts(step)[: len(shown["texts"])]
            assert shown["places"] == report["steps"][0]["places"]
