import io
import re

import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from catalog.files import images
from catalog.models import Project
from tests.browser import (
    axe_violations,
    chromium,  # noqa: F401
    open_page,  # noqa: F401
    page,  # noqa: F401
)
from tests.catalogue import content, put
from tests.installation import wait_until
from tests.loopback import answering
from tests.mirador import mirador  # noqa: F401

# ruff: noqa: F811
pytestmark = [pytest.mark.standalone, pytest.mark.django_db(transaction=True)]

MARKUP = "見<b>玉器</b>一書 &copy"
TILE = re.compile(r"/\d+,\d+,\d+,\d+/[^/]+/0/default\.jpg$")


@pytest.fixture
def number(tmp_path):
    """A scan, a linked picture and a dead link.

    The scan's left quarter is red and its right quarter blue. Between them are hairlines, which
    its display copy blurs to grey.
    """
    scan = Image.new("RGB", (4096, 2048), "white")
    draw = ImageDraw.Draw(scan)
    for x in range(0, 4096, 2):
        draw.line((x, 0, x, 2048), "black")
    draw.rectangle((0, 0, 1023, 2048), "red")
    draw.rectangle((3072, 0, 4096, 2048), "blue")
    scan.save(tmp_path / "scan.jpg", quality=95)
    Image.new("RGB", (900, 600), "lime").save(linked := io.BytesIO(), "PNG")
    replies = {"/green.png": (200, {"Content-Type": "image/png"}, linked.getvalue())}
    with answering(lambda _method, path: replies.get(path, (404, {}, b""))) as elsewhere:
        pictures = [images.keep(tmp_path / "scan.jpg"), f"{elsewhere}/green.png", f"{elsewhere}/x"]
        numbers = put({"A": content(images=pictures, title="長卷", description=MARKUP)})
        Project.objects.update(image_size=None)
        yield numbers["A"]


def until_it_shows(canvas, *colours):
    """Waits until the middle of the canvas is of just these colours."""
    named = {(0, 0, 0): "black", (2, 2, 2): "white", (2, 0, 0): "red", (0, 2, 0): "green"}
    named |= {(0, 0, 2): "blue", (1, 1, 1): "grey"}

    def shows():
        box = canvas.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        shot = canvas.page.screenshot(clip={"x": x - 8, "y": y, "width": 16, "height": 1})
        thirds = Image.open(io.BytesIO(shot)).convert("RGB").point(lambda level: level // 86)
        seen = {named.get(colour) for _count, colour in thirds.getcolors()}
        # Enlarged hairlines have grey edges.
        return seen - ({"grey"} - set(colours)) == set(colours)

    wait_until(shows, 60)


def touch(page, *steps):
    """Each step is the place of each finger."""
    session = page.context.new_cdp_session(page)
    kinds = ["touchStart", *["touchMove"] * (len(steps) - 1), "touchEnd"]
    for kind, fingers in zip(kinds, [*steps, []], strict=True):
        points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def test_our_viewer_by_mouse_keys_and_touch(open_page, number):
    page, tiles = open_page(has_touch=True, reduced_motion="reduce"), []
    page.on("request", lambda request: TILE.search(request.url) and tiles.append(request.url))
    page.goto("/language/en")
    page.goto(f"/item/{number}/")
    lead, canvas, strip = page.locator(".lead"), page.locator("canvas"), page.locator(".strip a")
    zoom_out = page.get_by_role("button", name="Zoom out")

    # Closed, the page scrolls over it, and a dead picture moves nothing.
    lead.hover()
    page.mouse.wheel(0, 60)
    wait_until(lambda: page.evaluate("scrollY") == 60, 60)
    height = page.locator(".plates").bounding_box()["height"]
    strip.last.click()
    expect(lead.locator("img")).to_be_hidden()
    assert page.locator(".plates").bounding_box()["height"] == height
    page.keyboard.press("Home")
    expect(strip.first).to_be_focused()

    # Whole, it needs no tiles. Close up, it fetches only those in view, and they are sharp.
    lead.click()
    expect(page.get_by_role("application", name="Image 1 of 長卷")).to_be_focused()
    until_it_shows(canvas, "grey")
    assert tiles == []
    assert axe_violations(page) == []
    canvas.hover()
    scrolled = page.evaluate("scrollY")
    for _ in range(4):
        page.mouse.wheel(0, -300)
    until_it_shows(canvas, "black", "white")
    assert 0 < len([each for each in tiles if ",512,512/512,512/" in each]) < 32
    assert page.evaluate("scrollY") == scrolled
    for _ in range(3):
        page.mouse.move(100, 400)
        page.mouse.down()
        page.mouse.move(1100, 400)
        page.mouse.up()
    until_it_shows(canvas, "red")
    page.keyboard.press("0")
    expect(zoom_out).to_be_disabled()
    for _ in range(2):
        page.mouse.dblclick(1150, 400)
    until_it_shows(canvas, "blue")

    for key in ["0", "+", "+", "+", *["ArrowLeft"] * 20]:
        page.keyboard.press(key)
    until_it_shows(canvas, "red")
    page.keyboard.press("PageDown")
    until_it_shows(canvas, "green")
    expect(page.locator("output")).to_have_text("2 / 3")

    touch(page, [(600, 400), (680, 400)], [(500, 400), (780, 400)])
    expect(zoom_out).to_be_enabled()
    page.get_by_role("button", name="Show the whole image").click()
    touch(page, [(700, 400)], [(600, 400)], [(500, 400)])
    expect(page.locator(".surface.dead")).to_be_visible()
    expect(strip.last).to_have_attribute("aria-current", "true")

    page.get_by_role("button", name="Full screen").click()
    wait_until(lambda: page.evaluate("document.fullscreenElement !== null"), 60)
    strip.first.click()
    page.keyboard.press("Escape")
    wait_until(lambda: page.evaluate("document.fullscreenElement === null"), 60)
    page.keyboard.press("Escape")
    expect(lead).to_be_focused()
    expect(page.locator("[inert]")).to_have_count(0)

    plain = open_page(java_script_enabled=False)
    plain.goto(f"/item/{number}/")
    expect(plain.locator(".plates").get_by_role("button")).to_have_count(0)
    with plain.expect_popup() as opened:
        plain.locator(".strip a").nth(1).click()
    expect(opened.value).to_have_url(re.compile(r"/green\.png$"))


@pytest.mark.parametrize("width", [1280, 390])
def test_a_book_is_paged_from_right_to_left(open_page, tmp_path, width):
    names = []
    for shade in range(20):
        Image.new("RGB", (300, 400), (shade * 12, 120, 90)).save(tmp_path / "leaf.png")
        names.append(images.keep(tmp_path / "leaf.png"))
    number = put({"A": content(images=names, title="線裝書")})["A"]
    Project.objects.update(is_right_to_left=True)
    page = open_page(has_touch=True, reduced_motion="reduce")
    page.set_viewport_size({"width": width, "height": 900})
    page.goto(f"/item/{number}/")
    strip, counter = page.locator(".strip a"), page.locator("output")
    following, previous = (page.locator(f"[data-action={each}]") for each in ("next", "previous"))

    assert strip.first.bounding_box()["x"] > strip.nth(1).bounding_box()["x"]
    page.locator(".lead").click()
    assert following.bounding_box()["x"] < previous.bounding_box()["x"]
    page.keyboard.press("ArrowLeft")
    expect(counter).to_have_text("2 / 20")
    following.click()
    expect(counter).to_have_text("3 / 20")
    y = page.locator("canvas").bounding_box()["y"] + 100
    touch(page, [(120, y)], [(200, y)], [(280, y)])
    expect(counter).to_have_text("4 / 20")
    strip.nth(3).press("End")
    page.keyboard.press("ArrowRight")
    expect(counter).to_have_text("19 / 20")
    expect(strip.nth(18)).to_be_in_viewport()
    assert axe_violations(page) == []


def test_mirador_on_another_origin_paints_tiles_and_shows_text_as_text(
    page, live_server, number, mirador
):
    with page.expect_response(TILE) as tile:
        page.goto(f"{mirador}/?manifest={live_server.url}/item/{number}/manifest.json")
    assert tile.value.status == 200
    expect(page.get_by_text(MARKUP, exact=True)).to_be_visible()
    canvas = page.locator(".openseadragon-canvas canvas").first
    until_it_shows(canvas, "grey")
    for _ in range(3):
        page.get_by_role("button", name="Zoom in").click()
    until_it_shows(canvas, "black", "white")
