"""Take the manual's picture of the editor. This needs Chromium, and the `test` extra."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from playwright.sync_api import sync_playwright

import psynth
from psynth.editor.starting import serving

ROOT = Path(__file__).parent.parent


def main() -> None:
    adder = psynth.load_workspace(ROOT / "records" / "half-adder.json")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        os.environ["XDG_STATE_HOME"] = folder
        psynth.save_workspace(adder.with_obstacles(adder.obstacles | {(10, 3)}), path := Path(folder, "adder.json"))
        with serving(path) as server:
            Thread(target=server.serve_forever, daemon=True).start()
            browser = playwright.chromium.launch(
                executable_path=os.environ.get("PSYNTH_BROWSER") or shutil.which("chromium")
            )
            page = browser.new_page(viewport={"width": 1280, "height": 760})
            page.goto(server.url)
            page.click("#failures button")
            page.wait_for_selector("#showing")
            page.screenshot(path=ROOT / "docs" / "figures" / "editor.png")
            server.shutdown()


if __name__ == "__main__":
    main()
