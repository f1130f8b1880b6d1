"""Times the phone app's roster search, from each key press to the frame that shows its results.

The app runs in Chromium at phone size with the CPU throttled, against a real server on loopback.
"""

import argparse
import csv
import io
import random
import statistics
import time
import zipfile
from collections.abc import Callable
from typing import Any

from PIL import Image
from playwright.sync_api import Browser, expect, sync_playwright

from tests import needs
from tests.services import Server, surveyplan

PHOTOS = 5000
SYLLABLES = [c + v for c in [*"bdfghjklmnprstwyz", "ch", "ng", "mb", "ñ"] for v in "aaeiouéï"]

# A task posted from an animation frame runs once that frame has been laid out and painted.
TIME_KEYS = """() => {
    window.nextKey = () => new Promise((resolve) => addEventListener("keydown", (event) => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => resolve(performance.now() - event.timeStamp);
        const frame = () => requestAnimationFrame(() => channel.port2.postMessage(0));
        addEventListener("input", frame, { once: true });
    }, { once: true }));
}"""


def roster(people: int, names: int, chance: random.Random) -> list[dict[str, str]]:
    """Synthetic people of three names each, out of a stock of `names`. A third have an alias."""
    stock = ["".join(chance.choices(SYLLABLES, k=chance.randint(2, 4))) for _ in range(names)]
    return [
        {
            "id": f"{number:06}",
            "name": " ".join(chance.choices(stock, k=3)).title(),
            "aliases": "" if number % 3 else chance.choice(stock).title(),
            "site": f"Village {number % 40}",
            "household": f"H{number // 5}",
            "age": str(chance.randint(15, 90)),
        }
        for number in range(people)
    ]


def query_for(name: str, kind: int, chance: random.Random) -> str:
    """The name as it is, as fragments in reverse, with a typo, or with a word that no one has."""
    words = name.lower().translate(str.maketrans("éïñ", "ein")).split()
    if kind == 1:
        words = [word[:4] for word in reversed(words)]
    elif kind == 2:
        at = chance.randrange(len(words[0]))
        words[0] = words[0][:at] + chance.choice("aeiou") + words[0][at + 1 :]
    elif kind == 3:
        words = ["aeiaoua", words[0]]
    return " ".join(words)


def open_study(call: Callable[..., Any], rows: list[dict[str, str]]) -> str:
    """Set a study up through the API, and return the link that enrols a phone in it."""
    table, photos, picture = io.StringIO(), io.BytesIO(), io.BytesIO()
    Image.effect_noise((192, 192), 10).save(picture, "JPEG")
    writer = csv.DictWriter(table, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    with zipfile.ZipFile(photos, "w") as archive:
        for row in rows[:PHOTOS]:
            archive.writestr(f"{row['id']}.jpg", picture.getvalue())
    study = f"studies/{call('studies/', json={'name': 'Benchmark'})['id']}/"
    call(f"{study}roster/", files={"file": ("roster.csv", table.getvalue())})
    call(f"{study}photos/", files={"file": ("photos.zip", photos.getvalue())})
    enumerator = call(f"{study}enumerators/", json={"name": "Enumerator"})["id"]
    call(f"{study}plan/", json={"initial_nodes": 20, "rounds": 3, "probe_probability": 0.1})
    return str(call(f"{study}enumerators/{enumerator}/enrolment/")["link"])


def measure(browser: Browser, link: str, names: list[str], throttle: float) -> list[str]:
    page = browser.new_page(viewport={"width": 360, "height": 720}, is_mobile=True)
    page.goto(link)
    page.get_by_role("button", name="Enrol this phone").click()
    expect(page.locator(".status")).to_have_text("Up to date", timeout=300_000)
    page.locator("main .row").first.click()
    for label in ("Start interview", "Agrees", "Name a person"):
        page.get_by_role("button", name=label, exact=True).click()

    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": throttle})
    started = time.perf_counter()
    page.reload()
    page.get_by_text("Type any parts of the name").wait_for(timeout=120_000)
    opening = time.perf_counter() - started

    page.evaluate(TIME_KEYS)
    chance, times, found = random.Random(2), [], []
    for number, name in enumerate(names):
        page.get_by_role("searchbox").fill("")
        for key in query_for(name, number % 4, chance):
            page.evaluate("() => { window.latency = nextKey(); }")
            page.keyboard.press(key)
            times.append(page.evaluate("window.latency"))
        if number % 4 != 3:
            found.append(name in page.locator(".results strong").all_text_contents())
    page.close()
    percentiles = statistics.quantiles(times, n=100, method="inclusive")
    spread = [percentiles[49], percentiles[98], max(times)]
    cells = [f"{milliseconds:.0f} ms" for milliseconds in spread]
    return [str(len(times)), *cells, f"{sum(found)} of {len(found)}", f"{opening:.1f} s"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.phone_search", description=__doc__)
    parser.add_argument("--people", type=int, default=50_000)
    parser.add_argument("--throttle", type=float, default=4)
    parser.add_argument("--queries", type=int, default=24, help="for each roster")
    arguments = parser.parse_args()
    with Server() as server, sync_playwright() as playwright:
        added = surveyplan("adduser", "coordinator", "--token", **server.variables)
        token = added.stdout.split()[-1]

        def call(path: str, **body: Any) -> Any:
            answer = server.call("POST", f"/api/v1/{path}", token, **body)
            answer.raise_for_status()
            return answer.json()

        browser = playwright.chromium.launch(
            executable_path=needs.browser(), args=needs.BROWSER_ARGS
        )
        print("| Roster | Keystrokes | Median | 99th percentile | Slowest | Found | Cold start |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for label, stock in [("Many namesakes", 200), ("Nearly all names differ", 100_000)]:
            chance = random.Random(1)
            rows = roster(arguments.people, stock, chance)
            names = [row["name"] for row in chance.sample(rows, arguments.queries)]
            cells = measure(browser, open_study(call, rows), names, arguments.throttle)
            print(f"| {' | '.join([label, *cells])} |", flush=True)


if __name__ == "__main__":
    main()
