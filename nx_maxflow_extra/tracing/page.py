"""One HTML page that steps through pictures, and asks the network for nothing."""

import json
from collections.abc import Sequence
from html import escape
from string import Template

# What the page needs beside a picture, and the most that a notebook gives it, in pixels.
_CONTROLS, _TALLEST = 130, 760

_PAGE = Template("""\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<style>
body { display: flex; flex-direction: column; gap: 8px; box-sizing: border-box; height: 100vh;
  margin: 0; padding: 10px 16px; background: #fff; color: #1c2024;
  font: 15px/1.35 system-ui, Helvetica, Arial, sans-serif; }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 8px; }
h1 { margin: 0 12px 0 0; font-size: 1em; }
input { flex: 1; min-width: 120px; }
button { padding: 2px 12px; font: inherit; }
output { min-width: 8em; text-align: right; font-variant-numeric: tabular-nums; }
p { flex: none; height: 4.05em; margin: 0; overflow-y: auto; }
svg { flex: 1; width: 100%; min-height: 0; }
</style>
</head>
<body>
<header>
<h1>$title</h1>
<button id="back" aria-label="Previous step">&lsaquo;</button>
<input id="slider" type="range" min="0" max="$last" value="0" aria-label="Step" autocomplete="off">
<button id="next" aria-label="Next step">&rsaquo;</button>
<output id="number">step 0 of $last</output>
</header>
<p id="description" aria-live="polite">$description</p>
<svg id="picture" viewBox="0 0 $width $height" role="img"
  aria-labelledby="description">$picture</svg>
<script id="steps" type="application/json">$steps</script>
<script>
const byId = (id) => document.getElementById(id);
const { parts, steps } = JSON.parse(byId("steps").textContent);
const slider = byId("slider");
function show(wanted) {
  slider.value = wanted;
  const number = slider.valueAsNumber, [description, picture] = steps[number];
  byId("number").textContent = "step " + number + " of " + slider.max;
  byId("description").textContent = description;
  byId("picture").innerHTML = picture.map((part) => parts[part]).join("");
}
const move = (by) => show(slider.valueAsNumber + by);
const follow = () => show(Number(location.hash.slice(1)) || 0);
slider.oninput = () => move(0);
byId("back").onclick = () => move(-1);
byId("next").onclick = () => move(1);
onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1 }[event.key];
  if (by && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    move(by);
  }
};
onhashchange = follow;
follow();
</script>
</body>
</html>
""")


def page(title: str, size: tuple[int, int], steps: Sequence[tuple[str, Sequence[str]]]) -> str:
    """Each of `steps` is a description and the parts of a picture. A part is written once."""
    numbers: dict[str, int] = {}
    listed = [
        (description, [numbers.setdefault(part, len(numbers)) for part in parts])
        for description, parts in steps
    ]
    data = json.dumps({"parts": list(numbers), "steps": listed}, separators=(",", ":"))
    return _PAGE.substitute(
        title=escape(title),
        last=len(steps) - 1,
        description=escape(steps[0][0]),
        width=size[0],
        height=size[1],
        picture="".join(steps[0][1]),
        steps=data.replace("<", "\\u003c"),  # No text can then end the script, or open a comment.
    )


def embedded(title: str, size: tuple[int, int], whole_page: str) -> str:
    """Put a page in a frame, so that it and a notebook cannot touch each other."""
    return (
        f'<iframe title="{escape(title)}" sandbox="allow-scripts" width="100%" '
        f'height="{min(size[1] + _CONTROLS, _TALLEST)}" style="border: 1px solid #d5d9dd" '
        f'srcdoc="{escape(whole_page)}"></iframe>'
    )
