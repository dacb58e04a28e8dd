"""Headless Chromium, driven through chromedriver's WebDriver protocol."""
import base64
import http.client
import json
import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path

from support import TIMEOUT, wait_until

LEFT, RIGHT, ENTER, TAB = "\ue012", "\ue014", "\ue007", "\ue004"
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
# No name resolves, so nothing that Chromium does of its own accord can leave the machine.
FLAGS = ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
         "--no-proxy-server", "--disable-background-networking", "--disable-component-update",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--hide-scrollbars"]


class Browser:
    def __init__(self):
        self.scratch = tempfile.TemporaryDirectory(prefix="ghostlock-browser-",
                                                   ignore_cleanup_errors=True)
        log = Path(self.scratch.name) / "chromedriver.log"
        with log.open("w") as out:
            self.driver = subprocess.Popen(
                ["chromedriver", "--port=0"], stdout=out, stderr=out, start_new_session=True,
                env={**os.environ, "HOME": self.scratch.name, "TMPDIR": self.scratch.name})
        self.session = ""
        try:
            self.port = int(wait_until(lambda: re.search(r"successfully on port (\d+)\.",
                                                         log.read_text()), "chromedriver")[1])
            wanted = {"goog:chromeOptions": {"args": FLAGS},
                      "goog:loggingPrefs": {"browser": "ALL"}}
            self.session = "/" + self.call("", capabilities={"alwaysMatch": wanted})["sessionId"]
            self.resize(1280, 800)
        except BaseException:
            self.close()
            raise

    def close(self):
        os.killpg(self.driver.pid, signal.SIGKILL)
        self.driver.wait(TIMEOUT)
        self.scratch.cleanup()

    def call(self, path, **body):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT)
        try:
            connection.request("POST", f"/session{self.session}{path}", json.dumps(body))
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        assert response.status == 200, value
        return value

    def devtools(self, command, **parameters):
        return self.call("/goog/cdp/execute", cmd=command, params=parameters)

    def resize(self, width, height):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                      deviceScaleFactor=1, mobile=False)

    def prefer(self, scheme):
        self.devtools("Emulation.setEmulatedMedia",
                      features=[{"name": "prefers-color-scheme", "value": scheme}])

    def screenshot(self):
        return base64.b64decode(self.devtools("Page.captureScreenshot")["data"])

    def open(self, url):
        self.call("/url", url=url)

    def run(self, script, *arguments):
        return self.call("/execute/sync", script=script, args=arguments)

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".map(element => element.textContent.replaceAll('\u00a0', ' '))", selector)

    def boxes(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".map(element => element.getBoundingClientRect().toJSON())", selector)

    def await_texts(self, selector, wanted):
        """Wait until the elements have just these texts or, given a string, one contains it."""
        def matches():
            texts = self.texts(selector)
            return any(wanted in text for text in texts) if isinstance(wanted, str) \
                else texts == wanted
        try:
            wait_until(matches, f"{selector} to show {wanted}")
        except AssertionError as failure:
            raise AssertionError(f"{failure}; it shows {self.texts(selector)}") from None

    def click(self, selector):
        self.await_texts(selector, "")
        element = self.call("/element", using="css selector", value=selector)[ELEMENT]
        self.call(f"/element/{element}/click")

    def press(self, keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.call("/actions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])

    def complaints(self):
        """What the console has had since the last call, but for requests that failed."""
        return [entry["message"] for entry in self.call("/se/log", type="browser")
                if entry["level"] == "SEVERE" and entry.get("source") != "network"]
