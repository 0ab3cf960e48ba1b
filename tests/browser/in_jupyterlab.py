"""Moves the player and the slider in a real JupyterLab, and in a saved page.

The name keeps this file out of the default run: python -m pytest tests/browser/in_jupyterlab.py
Chromium is taken from PATH, or from EXACTFRA_BROWSER. Screenshots go to pytest's temporary folder.
"""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import nbformat
import pytest

import exactfra as ef

playwright = pytest.importorskip("playwright.sync_api", reason="needs the extra `browser`")
expect = playwright.expect

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
OFFLINE_LAB = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
PATIENCE_MS = 120_000
GOLD = "#f0a30a"
CELLS = [
    "import exactfra as ef\nef.player(ef.examples.example_2_11())",
    """from sympy import Matrix
from sympy.abc import x, y
disc = Matrix([[1 + x, y], [y, 1 - x]])
ef.slider(lambda t: ef.model([disc, disc.subs(x, x - t)]), [1, 2, 3])""",
]


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("EXACTFRA_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
    assert program, "install Chromium, or set EXACTFRA_BROWSER to its path"
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser):
    """A page that may reach loopback and files alone."""
    page, outside = browser.new_page(viewport={"width": 1400, "height": 1900}), []
    page.set_default_timeout(PATIENCE_MS)

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(("http://127.0.0.1:", "file:")), refuse)
    yield page
    page.close()
    assert outside == []


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook that has not been run, on a server with settings of its own."""
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), tmp_path / "a.ipynb"
    )
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, own = secrets.token_hex(), str(tmp_path / "settings")
    options = ["--no-browser", "--allow-root", "--expose-app-in-browser", "--ip=127.0.0.1", f"--port={port}"]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options, "--port-retries=0", *OFFLINE_LAB],
        cwd=tmp_path,
        env=os.environ | {"JUPYTER_TOKEN": token, "JUPYTER_CONFIG_DIR": own, "JUPYTER_DATA_DIR": own},
    )
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/a.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def command(page, name, **arguments):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }", [name, arguments]
    )


def move_the_player(view):
    """Example 2.11 falls to a flat face, and then to a ray."""
    flat_face = view.locator(f'polygon[fill="{GOLD}"]')
    expect(view.locator("output")).to_have_text("step 1 of 2")
    expect(flat_face).to_have_count(1)
    view.get_by_label("forwards").click()
    expect(view.locator(".legend")).to_contain_text("the hyperplane w₂⊥")
    expect(view.locator(".title")).to_contain_text("Feasible, but not strictly")
    expect(flat_face).to_have_count(0)
    view.get_by_label("position").press("Home")
    expect(view.locator(".legend")).not_to_contain_text("hyperplane")
    view.get_by_label("position").press("ArrowRight")
    expect(view.locator("output")).to_have_text("step 1 of 2")
    first_view = flat_face.get_attribute("points")
    picture = view.locator("svg")
    picture.drag_to(picture, source_position={"x": 100, "y": 100}, target_position={"x": 130, "y": 110})
    turned = flat_face.get_attribute("points")
    view.get_by_label("forwards").click()
    view.get_by_label("back").click()
    assert first_view != turned == flat_face.get_attribute("points")


def move_the_slider(view):
    """Two unit discs overlap, touch and part."""
    view.get_by_label("position").press("Home")
    for t, verdict, sets in [(1, "Strictly feasible", 3), (2, "Feasible, but not", 2), (3, "Infeasible", 2)]:
        expect(view.locator("output")).to_have_text(f"t = {t}")
        expect(view.locator(".title")).to_contain_text(verdict)
        expect(view.locator("svg polygon")).to_have_count(sets)
        expect(view.locator(f'circle[fill="{GOLD}"]')).to_have_count(int(t == 2))
        view.get_by_label("position").press("ArrowRight")
    view.get_by_label("position").click()  # the middle of the track
    expect(view.locator("output")).to_have_text("t = 2")


def brightness_of_ink(view):
    colour = view.locator("svg text").first.evaluate("text => getComputedStyle(text).fill")
    return int(colour.partition("(")[2].split(",")[0])


def test_both_move_in_jupyterlab_in_both_themes(page, lab, tmp_path):
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    command(page, "notebook:run-all-cells")
    player, slider = (page.locator(".exactfra-view[data-live]").nth(k) for k in (0, 1))
    slider.wait_for()
    for theme in ("Light", "Dark"):
        command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
        page.locator(f'body[data-jp-theme-name="JupyterLab {theme}"]').wait_for(state="attached")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        move_the_player(player)
        move_the_slider(slider)
        assert (brightness_of_ink(slider) > 128) == (theme == "Dark")
        assert slider.locator("svg").bounding_box()["width"] > 0.6 * slider.bounding_box()["width"] > 500
        page.screenshot(path=tmp_path / f"{theme}.png")


def test_a_saved_player_moves_without_a_server(page, tmp_path):
    page.goto(ef.player(ef.examples.example_2_11()).save(tmp_path / "player.html").as_uri())
    move_the_player(page.locator(".exactfra-view"))
