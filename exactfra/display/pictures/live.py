"""Scenes that a browser draws, turns and steps through. They need no kernel, library or network."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from .shapes import AZIMUTH, ELEVATION, Array, Scene, Shape, extent
from .still import LIGHT

# Coordinates travel as whole numbers of this part of the picture's unit.
_GRAIN = 1000

# It replaces the still picture before it. Where scripts are not run, as on a code host, that picture stays.
# SVG scales with the cell, and `currentColor` follows the theme.
_SCRIPT = """
for (const box of document.querySelectorAll("div.exactfra-view:not([data-live])")) {
  box.dataset.live = "yes";
  let {slides, shown, middle, half, elevation, azimuth, light} = JSON.parse(box.dataset.view);
  const flat = middle.length == 2, W = 660, scale = Math.min(300 / half[0], 215 / half[1]);
  const H = flat ? 2 * scale * half[1] + 40 : 480;
  box.innerHTML = `<div class="controls" style="display:flex;gap:.6em;align-items:center;margin:.4em 0">
    <button aria-label="back">◀</button><input type="range" aria-label="position" max="${slides.length - 1}"
    style="flex:0 1 26em"><button aria-label="forwards">▶</button><output></output></div>
    <div class="title" style="font-size:1.15em;font-weight:bold" aria-live="polite"></div>
    <div style="display:flex;flex-wrap:wrap;align-items:center;gap:1em">
    <svg role="img" viewBox="0 0 ${W} ${H}" font-size="15" text-anchor="middle" stroke-linejoin="round"
    style="flex:3 1 26em;min-width:0;max-height:75vh;user-select:none"></svg>
    <div class="legend" style="flex:1 1 14em;white-space:pre-line"></div></div><div class="caption"></div>`;
  const part = (selector) => box.querySelector(selector), svg = part("svg"), range = part("input");
  // Without this, JupyterLab takes the arrow keys for itself.
  for (const control of [svg, range]) control.dataset.lmSuppressShortcuts = "true";
  const seen = (point) => {
    const [x, y, z] = point.map((value, k) => value - middle[k]), a = azimuth, e = elevation;
    if (flat) return [x, y, 0];
    const right = y * Math.cos(a) - x * Math.sin(a), near = x * Math.cos(a) + y * Math.sin(a);
    return [right, z * Math.cos(e) - near * Math.sin(e), z * Math.sin(e) + near * Math.cos(e)];
  };
  const pixel = ([x, y]) => [(W / 2 + scale * x).toFixed(1), (H / 2 - scale * y).toFixed(1)];
  const lit = (colour, [p, q, r]) => {
    const side = (to, k) => to[k % 3] - p[k % 3];
    const normal = [1, 2, 3].map((k) => side(q, k) * side(r, k + 1) - side(q, k + 1) * side(r, k));
    if (normal[2] <= 0) return null;
    const share = Math.max(normal.reduce((sum, v, k) => sum + v * light[k], 0), 0) / Math.hypot(...normal);
    return `rgb(${[1, 3, 5].map((k) => parseInt(colour.slice(k, k + 2), 16) * (0.6 + 0.65 * share))})`;
  };
  const markup = (shape) => {
    const points = shape.points.map(seen), path = (indices) => indices.map((k) => pixel(points[k])).join(" ");
    const at = (k, x, y) => `${x}="${pixel(points[k])[0]}" ${y}="${pixel(points[k])[1]}"`;
    const polygons = shape.polygons.map((indices) => {
      const fill = shape.solid ? lit(shape.colour, indices.map((k) => points[k])) : shape.colour;
      const seam = shape.solid ? `stroke="${fill}"` : `opacity="${shape.opacity}"`;
      return fill ? `<polygon points="${path(indices)}" fill="${fill}" ${seam}/>` : "";
    });
    return `<g opacity="${shape.solid ? shape.opacity : 1}">` + [...polygons,
      ...shape.lines.map((indices) => `<polyline points="${path(indices)}" fill="none"
        stroke="${shape.colour}" stroke-width="${1.3 * shape.width}" stroke-linecap="round"/>`),
      ...shape.dots.map((k) => `<circle ${at(k, "cx", "cy")} r="${3 + shape.width}"
        fill="${shape.colour}"/>`),
      ...shape.tags.map(([k, text]) => `<text ${at(k, "x", "y")} dy="5" fill="currentColor">${text}</text>`),
    ].join("") + "</g>";
  };
  const draw = () => { svg.innerHTML = slides[shown].shapes.map(markup).join(""); };
  const show = (position) => {
    range.value = shown = Math.max(0, Math.min(slides.length - 1, position));
    const {label, title, caption, shapes} = slides[shown];
    const key = (shape) => `<div style="display:flex;gap:.5em;margin:.3em 0"><span style="color:${
      shape.colour}">${shape.key}</span>${shape.label}</div>`;
    part("output").textContent = label;
    part(".title").textContent = title;
    part(".caption").innerHTML = caption;
    part(".legend").innerHTML = shapes.filter((shape) => shape.label).map(key).join("") +
      (flat ? "" : `<div style="opacity:.7;margin-top:1em">Drag the picture to turn it.</div>`);
    draw();
  };
  if (slides.length == 1) part(".controls").style.display = "none";
  range.oninput = () => show(Number(range.value));
  box.querySelectorAll("button").forEach((button, k) => { button.onclick = () => show(shown + 2 * k - 1); });
  if (!flat) {
    const turn = (right, down) => { azimuth -= right / 100; elevation += down / 100; draw(); };
    let last;
    Object.assign(svg.style, {cursor: "grab", touchAction: "none"});
    svg.tabIndex = 0;
    svg.onpointerdown = (event) => { last = event; svg.setPointerCapture(event.pointerId); };
    svg.onpointerup = svg.onpointercancel = () => { last = null; };
    svg.onpointermove = (event) => {
      if (last) { turn(event.clientX - last.clientX, event.clientY - last.clientY); last = event; }
    };
    svg.onkeydown = (event) => {
      const way = {ArrowLeft: [-9, 0], ArrowRight: [9, 0], ArrowUp: [0, -9], ArrowDown: [0, 9]}[event.key];
      if (way) { turn(...way); event.preventDefault(); event.stopPropagation(); }
    };
  }
  show(shown);
}
"""


@dataclass(frozen=True)
class Slide:
    """One position of a slider. `label` stands beside it, and `caption` is HTML to go under the scene."""

    scene: Scene
    label: str = ""
    caption: str = ""


def live(slides: Sequence[Slide], shown: int, fallback: str) -> str:
    """HTML that opens on one of the slides, or shows the `fallback` if it may not run its script."""
    drawn = [slide.scene.drawn() for slide in slides]
    middle, half = extent([shape for shapes in drawn for shape in shapes])
    view = {
        "slides": [
            {
                "label": slide.label,
                "title": slide.scene.title,
                "caption": slide.caption,
                "shapes": list(map(_encoded, shapes)),
            }
            for slide, shapes in zip(slides, drawn)
        ],
        "shown": shown,
        "middle": _whole(middle),
        "half": _whole(half),
        "elevation": round(np.radians(ELEVATION), 4),
        "azimuth": round(np.radians(AZIMUTH), 4),
        "light": LIGHT,
    }
    data = json.dumps(view, separators=(",", ":"), ensure_ascii=False)
    quoted = escape(data, quote=False).replace("'", "&#39;")
    opening = f"<div class=\"exactfra-view tex2jax_ignore mathjax_ignore\" data-view='{quoted}'>"
    return f"{opening}{fallback}</div>\n<script>{_SCRIPT}</script>"


def _whole(point: Array) -> tuple[int, ...]:
    return tuple(round(_GRAIN * float(value)) for value in point)


def _encoded(shape: Shape) -> dict[str, Any]:
    """Each point is listed once, and the parts refer to it by its position."""
    points: dict[tuple[int, ...], int] = {}

    def index(point: Array) -> int:
        return points.setdefault(_whole(point), len(points))

    parts = {
        "polygons": [list(map(index, polygon)) for polygon in shape.polygons],
        "lines": [list(map(index, line)) for line in shape.lines],
        "dots": list(map(index, shape.dots)),
        "tags": [(index(tag.place), escape(tag.text)) for tag in shape.tags],
    }
    return {**vars(shape), **parts, "key": shape.key, "label": escape(shape.label), "points": list(points)}
