"""Real Chromium against the live test server. A test module imports the fixtures it needs:

    from tests.browser import chromium, open_page, page  # noqa: F401

A page starts in Chinese and takes paths, as in `page.goto("/search")`.
"""

import shutil
from contextlib import contextmanager
from functools import cache
from urllib.parse import urlsplit

import pytest

from tests.needs import absent

# Only a failing test waits this long. A busy machine must not be taken for one.
PATIENCE_MS = 120_000
LOOPBACK = ("localhost", "127.0.0.1", "::1")
# A second wall behind the route below, and one that stops the browser's own background requests.
RESOLVE_ONLY_LOOPBACK = (
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
)


@pytest.fixture(scope="module")
def chromium():
    """Lasts one module, since Playwright keeps an event loop running on this thread meanwhile."""
    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if not executable:
        absent("there is no Chromium on the PATH")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        absent("Playwright is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Django takes that loop for async code and would refuse to query.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(
            executable_path=executable, args=[RESOLVE_ONLY_LOOPBACK]
        )
        yield browser
        browser.close()


@contextmanager
def browsing(chromium, address):
    """Opens pages in fresh profiles, with any options of Playwright's `new_context`.

    A script error, a console error or a breach of the Content-Security-Policy fails the test.
    """
    contexts, problems = [], []

    def open_one(**options):
        options = {"viewport": {"width": 1280, "height": 900}, **options}
        context = chromium.new_context(base_url=address, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.route(lambda url: not _is_loopback(url), lambda route: route.abort())
        context.on("weberror", lambda error: problems.append(str(error.error)))
        context.on("console", lambda message: _is_fault(message) and problems.append(message.text))
        return context.new_page()

    yield open_one
    for context in contexts:
        context.close()
    assert not problems, problems


@pytest.fixture
def open_page(chromium, live_server, transactional_db):
    with browsing(chromium, live_server.url) as open_one:
        yield open_one


@pytest.fixture
def page(open_page):
    return open_page()


def _is_loopback(url):
    return urlsplit(url).hostname in LOOPBACK


def _is_fault(message):
    if message.type != "error":
        return False
    if not message.text.startswith("Failed to load resource"):
        return True
    # Blocked hosts and pages that answer 404 on purpose are expected. A missing asset is not.
    url = message.location["url"]
    return _is_loopback(url) and urlsplit(url).path.startswith("/static/")


@cache
def _axe():
    try:
        from axe_playwright_python.sync_playwright import Axe
    except ImportError:
        absent("axe-playwright-python is not installed")
    return Axe()


def axe_violations(page):
    """What axe finds against WCAG 2.2 AA and its own best practices, one line for each element."""
    options = {
        "resultTypes": ["violations"],
        # axe would fetch the style sheets again, and this rule is off unless asked for.
        "preload": False,
        "rules": {"target-size": {"enabled": True}},
    }
    return [
        f"{page.url}: {violation['id']}: {node['html'][:160]}: {node['failureSummary']}"
        for violation in _axe().run(page, options=options).response["violations"]
        for node in violation["nodes"]
    ]
