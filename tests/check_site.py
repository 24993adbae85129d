"""Check a built site: python -m tests.check_site build/site

Links and files are checked from the HTML. If Chromium is on the PATH, every page is also loaded
from a loopback server at a desktop's and a phone's width.
"""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from functools import cache, partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

HARNESS = r"""<!doctype html><body><script type="module">
const problems = [];
for (const page of PAGES) {
  const frame = document.body.appendChild(document.createElement("iframe"));
  frame.height = 800;
  await new Promise((loaded) => { frame.onload = loaded; frame.src = page; });
  const { contentWindow: win, contentDocument: doc } = frame;
  await win.MathJax?.startup?.promise;
  for (const image of doc.images) if (!image.naturalWidth) problems.push(`${page}: ${image.src}`);
  if (doc.querySelector("mjx-merror, mjx-mtext[style*=red]")) problems.push(`${page}: TeX error`);
  const prose = doc.querySelector("article").cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, mjx-container").forEach((e) => e.remove());
  const raw = prose.textContent.match(/.{0,30}(\\[a-zA-Z(\[]|\$).{0,30}/);
  if (raw) problems.push(`${page}: raw TeX in "${raw[0]}"`);
  for (const width of [1280, 375]) {
    frame.width = width;
    const { scrollWidth, clientWidth } = doc.documentElement;
    if (scrollWidth > clientWidth) problems.push(`${page}: ${scrollWidth} px wide at ${width}`);
  }
  frame.remove();
}
document.body.innerHTML = "<pre id=result></pre>";
result.textContent = JSON.stringify(problems);
</script>"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.references = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.ids.add(attributes.get("id"))
        self.references += [(tag, attributes[key]) for key in ("href", "src") if key in attributes]


def broken_references(pages):
    parse = cache(Page)
    for page in pages:
        for tag, reference in parse(page).references:
            address = urlsplit(reference)
            if address.netloc and tag != "a":
                yield f"{page.name}: needs the network for {reference}"
            if address.scheme or address.netloc:
                continue
            file = (page.parent / unquote(address.path)).resolve() if address.path else page
            if not file.is_file():
                yield f"{page.name}: no file {reference}"
            elif address.fragment and unquote(address.fragment) not in parse(file).ids:
                yield f"{page.name}: no anchor {reference}"


def rendering_problems(browser, site, pages):
    names = [page.relative_to(site).as_posix() for page in pages]

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.path != "/check":
                return super().do_GET()
            self.send_response(200)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.end_headers()
            self.wfile.write(HARNESS.replace("PAGES", json.dumps(names)).encode())

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync dump-dom virtual-time-budget=600000"
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags += " no-sandbox"  # Chromium does not start as root without it.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={profile}"]
        address = f"http://127.0.0.1:{server.server_port}/check"
        done = subprocess.run([*command, address], capture_output=True, text=True, timeout=600)
    server.shutdown()
    result = re.search(r'<pre id="result">(.*)</pre>', done.stdout, re.DOTALL)
    return json.loads(html.unescape(result[1])) if result else ["Chromium did not finish."]


def main(folder):
    site = Path(folder).resolve()
    pages = sorted(p for p in site.rglob("*.html") if not p.relative_to(site).match("_*/*"))
    if not pages:
        sys.exit(f"There is no site in {folder}.")
    problems = list(broken_references(pages))
    if browser := shutil.which("chromium") or shutil.which("chromium-browser"):
        problems += rendering_problems(browser, site, pages)
    print(*problems, f"{len(pages)} pages, {len(problems)} problems.", sep="\n")
    if not browser:
        print("Chromium is not installed, so the rendering was not checked.")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main(sys.argv[1])
