import os
import shutil

import pytest

import transcenter as tc

# Chromium would otherwise call home by itself.
QUIET = ("--disable-quic", "--disable-background-networking", "--disable-component-update")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium (chromium on PATH)")
    with sync_playwright() as playwright:
        running = playwright.chromium.launch(
            executable_path=executable, args=["--disable-gpu", "--disable-sync", *QUIET]
        )
        yield running
        running.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a result's page, or a file. It must log nothing and ask for nothing but itself."""
    contexts, troubles = [], []

    def opened(result, **options):
        file = result
        if not isinstance(result, os.PathLike):
            tc.write(result, file := tmp_path / f"report {len(contexts)}.html")
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", troubles.append)
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda asked: asked.url == file.as_uri() or troubles.append(asked.url))
        page.goto(file.as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert troubles == []
