"""Reads back what a picture hands to the browser."""

import html
import json
import re

import numpy as np


def slides(picture):
    """Each slide, with its shapes by their label or else their first tag."""
    page = picture._repr_mimebundle_()[0]["text/html"]
    assert not re.search(r"https?:|<link|<script src", page)
    found = json.loads(html.unescape(re.search("data-view='(.*?)'", page)[1]))["slides"]
    for slide in found:
        slide["shapes"] = {shape["label"] or shape["tags"][0][1]: shape for shape in slide["shapes"]}
    return found


def vertices(shape):
    return np.array(shape["points"]) / 1000
