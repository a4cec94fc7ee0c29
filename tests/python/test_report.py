"""The report and the viewer, in headless Chromium."""

import http.client
import json
import re
import shutil

import numpy as np
import pytest
from conftest import REPOSITORY, interrupt, wait_until
from outdoor_site import make_site, write_log, write_picture
from playwright.sync_api import expect, sync_playwright

import cenote

expect.set_options(timeout=120_000)


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=[
                "--enable-unsafe-swiftshader",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        )
        opened = browser.new_page(viewport={"width": 900, "height": 600})
        opened.problems, opened.asked_for = [], []
        opened.on("pageerror", lambda error: opened.problems.append(str(error)))
        opened.on(
            "console", lambda said: said.type == "error" and opened.problems.append(said.text)
        )
        opened.on("request", lambda request: opened.asked_for.append(request.url))
        yield opened
        browser.close()


def lit_pixels(page):
    return page.evaluate("""() => {
      const {renderer, world, camera} = report.view;
      renderer.render(world, camera);
      const gl = renderer.getContext();
      const {width, height} = gl.canvas;
      const bytes = new Uint8Array(4 * width * height);
      gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
      return bytes.filter((value, i) => i % 4 === 1 && value > 40).length;
    }""")


def test_a_report_draws_offline_and_follows_its_sliders(page, tmp_path):
    run = cenote.explore(
        "figure-eight",
        time_limit=8,
        out=tmp_path,
        settings={"sensor.range": 5, "planner.return_home": False},
    )
    page.goto((run.folder / "report.html").as_uri())
    expect(page.locator("#clock")).to_contain_text("8.0 s")
    expect(page.locator("#action")).to_have_text("explore")
    whole = lit_pixels(page)
    page.fill("#time", "0")
    assert 1000 < lit_pixels(page) < 0.8 * whole
    page.fill("#time", "80")
    page.fill("#cut", "300")
    assert lit_pixels(page) < 0.9 * whole
    assert page.problems == []
    assert [url for url in page.asked_for if not url.startswith("data:")] == [page.url]


def test_a_name_stays_text(page, tmp_path):
    name = "<!--<script><img src=x onerror=alert(1)>&amp;\"'.clf"
    shutil.copy(REPOSITORY / "tests/data/room.clf", tmp_path / name)
    page.goto(
        (cenote.replay(tmp_path / name, out=tmp_path / "run").folder / "report.html").as_uri()
    )
    expect(page.locator("h1")).to_have_text(name)
    assert page.problems == []


def test_view_serves_only_under_its_own_name(start, tmp_path):
    viewer = start(
        "view", cenote.replay(REPOSITORY / "tests/data/room.clf", out=tmp_path / "run").folder
    )
    port = int(re.search(r"http://127.0.0.1:(\d+)/", viewer.stdout.readline())[1])

    def get(path, host):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("GET", path, headers={"Host": host})
        reply = connection.getresponse()
        return reply.status, reply.read()

    assert get("/", f"localhost:{port}") == (200, (tmp_path / "run/report.html").read_bytes())
    assert get("/", "elsewhere.invalid")[0] == 403
    assert get("/state.cenote", "localhost")[0] == 404
    interrupt(viewer)


def test_a_team_is_corrected_from_its_own_page_alone(page, start, tmp_path):
    log = REPOSITORY / "tests/data/room.clf"
    runs = [cenote.replay(log, out=tmp_path / name) for name in "ab"]
    joint = cenote.merge(*runs, out=tmp_path / "joint")
    viewer = start("view", joint.folder)
    url = re.search(r"http://\S+", viewer.stdout.readline())[0]

    for headers in ({}, {"Origin": "http://elsewhere.invalid"}, {"Origin": "null"}):
        connection = http.client.HTTPConnection(url.split("/")[2])
        connection.request("POST", "/correct", "delete robot0/1", headers)
        assert connection.getresponse().status == 403
    assert joint.summary["corrections"] == 0

    page.goto(url)
    page.select_option("#submap", "robot0/0")
    page.locator("#amounts input").first.fill("50")
    page.click("[data-verb=prior]")
    page.press("#correction", "Enter")
    expect(page.locator("#corrections")).to_contain_text("1: prior robot0/0 50,")
    assert joint.trajectory(robot=0)[0, 1] == pytest.approx(50, abs=0.1)
    page.click("#corrections button")
    expect(page.locator("#corrections")).to_be_empty()
    assert page.problems == []
    interrupt(viewer)


def test_a_page_follows_a_run_to_its_end(page, start):
    run = start("explore", "garage", "--view", "--json", "--threads=1")
    page.goto(wait_until(lambda: re.search(r"http://\S+", run.errors()))[0])
    expect(page.locator("#notice")).to_have_text("Running")
    first = page.locator("#clock").inner_text()
    expect(page.locator("#clock")).not_to_have_text(first)
    assert page.problems == []
    assert json.loads(interrupt(run))["stop_reason"] == "interrupted"


def test_a_landmarks_name_stays_text(page, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    log = REPOSITORY / "tests/data/room.clf"
    time = cenote.replay(log, out=tmp_path / "plain").trajectory()[1, 0]
    (tmp_path / "seen.csv").write_text(f"time,id,x,y\n{time},{name},1,0\n")
    run = cenote.replay(
        log, out=tmp_path / "run", settings={"replay.landmarks": tmp_path / "seen.csv"}
    )
    page.goto((run.folder / "report.html").as_uri())
    expect(page.locator("#labels span")).to_have_text(name)
    expect(page.locator("#landmarks dt")).to_have_text(name)
    assert page.problems == []


def test_an_aerial_image_is_drawn_under_the_map(page, tmp_path):
    random = np.random.default_rng(0)
    site = make_site(8, random)
    write_log(site, tmp_path / "log", random)
    write_picture(site, tmp_path / "site.png", np.zeros(2), random)
    settings = {"aerial.start": site.poses[0].tolist(), "map.resolution": 0.3}
    run = cenote.replay(
        tmp_path / "log", out=tmp_path / "run", aerial=tmp_path / "site.png", settings=settings
    )
    page.goto((run.folder / "report.html").as_uri())
    wait_until(lambda: page.evaluate("report.view.layers.get('aerial').material.map.image?.width"))
    with_image = lit_pixels(page)
    page.get_by_label("Aerial image").uncheck()
    assert lit_pixels(page) < 0.7 * with_image
    assert page.problems == []


def test_a_click_sends_the_robot_and_a_drawn_area_turns_it_aside(page, start, tmp_path):
    run = start(
        *("explore", "gallery", "--out=run", "--json", "--view", "--accept-commands"),
        *("--goal=-1,0,1.2", "--bounds=-7,-4,0,7,4,2.6", "--set=explore.pace=4"),
        *("--set=sensor.columns=128", "--set=sensor.rows=40", "--set=sensor.range=10"),
    )
    url, port = wait_until(
        lambda: re.search(r"steer the robot at (\S+:(\d+)\S+)", run.errors())
    ).groups()
    for token in ("", "0" * 64):
        server = http.client.HTTPConnection("127.0.0.1", int(port))
        headers = {"Origin": f"http://127.0.0.1:{port}", "X-Token": token}
        server.request("POST", "/command", "goal 2,2", headers)
        assert server.getresponse().status == 403

    page.set_viewport_size({"width": 1300, "height": 800})
    page.goto(url)
    expect(page.locator("#goals")).to_contain_text("Goal 1 arrived")
    page.click("[data-camera=top]")

    def click(x, y):
        pixel = page.evaluate(
            """([x, y]) => report.view.pixelOf(
                [x - report.scene.origin[0], y - report.scene.origin[1], report.robotHeight()])""",
            [x, y],
        )
        page.mouse.click(*pixel)

    page.click("[data-tool=goal]")
    click(4, 0)
    expect(page.locator("#goals")).to_contain_text("Goal 2 arrived")
    page.click("[data-tool=keep_out]")
    click(0, -1.5)
    click(2, 1.5)
    expect(page.locator("#answer")).to_contain_text("done")
    page.click("[data-tool=goal]")
    click(-2, 0)
    expect(page.locator("#goals")).to_contain_text("Goal 3 arrived")
    assert page.problems == []

    assert json.loads(interrupt(run))["goals_arrived"] == 3
    track = np.loadtxt(tmp_path / "run/truth.tum")[:, 1:3]
    way_back = track[np.argmax(track[:, 0]) :]
    assert way_back[[0, -1]] == pytest.approx(np.array([[4, 0], [-2, 0]]), abs=0.3)
    assert np.abs(way_back[(way_back[:, 0] > 0) & (way_back[:, 0] < 2), 1]).min() > 1.6
