"""The phone's page, in a real browser with emulated sensors."""

import http.client
import os
import shutil
import socket
import ssl
from contextlib import closing
from urllib.parse import urlsplit

import pytest
from scipy.spatial.transform import Rotation

from tests.formats.log_support import ENU
from tests.streams.support import HOST, POSE, degrees_apart, message, until
from tests.streams.test_senders import listening


def test_the_attitude_shown_is_the_phones_even_straight_up_and_upside_down():
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    from playwright.sync_api import sync_playwright

    with listening(f"phone:{HOST}") as stream, sync_playwright() as playwright:
        only_here = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}"
        page = playwright.chromium.launch(executable_path=chromium, args=[only_here]).new_page(ignore_https_errors=True)
        browser, sensor = page.context.new_cdp_session(page), {"type": "relative-orientation"}
        browser.send("Emulation.setSensorOverrideEnabled", sensor | {"enabled": True})
        page.goto(stream.link.page_url)
        assert "Tap Start" in stream.trouble().advice
        page.click("text=Start")
        enu = Rotation.from_matrix(ENU)
        for angles_deg in ([30, 20, 10], [-100, 89.5, 0], [170, -40, 160]):
            held = Rotation.from_euler("ZYX", angles_deg, degrees=True)
            reading = dict(zip("xyzw", (enu.inv() * held * enu).as_quat().tolist(), strict=True))
            browser.send("Emulation.setSensorOverrideReadings", sensor | {"reading": {"quaternion": reading}})
            until(lambda held=held: degrees_apart(stream.log.q_WB[-1], held) < 0.15, stream.poll)  # It rounds to 0.1°.
        assert stream.dropped == 0 and not stream.log.unknowns


def test_the_page_is_served_only_with_its_token_and_only_while_asked_for():
    def status(method, path, body=None, **headers):
        context = ssl.create_default_context()
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        with closing(http.client.HTTPSConnection(HOST, url.port, context=context)) as connection:
            connection.request(method, path, body, headers)
            return connection.getresponse().status

    with listening(f"phone:{HOST}") as stream:
        url = urlsplit(stream.link.page_url)
        assert len(url.path) > 20 and status("GET", url.path) == 200
        for path in ("/", url.path[:-1], url.path + "x"):
            assert status("GET", path) == status("POST", path, b"") == 404
        assert status("POST", url.path, **{"Content-Length": "70000"}) == 413 and not stream.link.has_news
        assert status("POST", url.path, message(POSE, 1)) == 200 and stream.link.has_news
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection((HOST, url.port))
    with listening(f"phone:{HOST}") as later:
        assert urlsplit(later.link.page_url).path != url.path
