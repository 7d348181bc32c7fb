"""Opens a report in headless Chromium, and asks it questions in JavaScript."""
import html
import json
import re
import subprocess

CATCHER = "<script>const FAULTS = []; onerror = (message) => FAULTS.push(message);</script>"

# Views draw themselves when they are laid out; the probe asks for that at once.
PROBE = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((element) => element.textContent);
const cells = (table) => [...table.rows].map((row) => [...row.cells].map((c) => c.textContent));
const inked = (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
  .data.filter((value, i) => i % 4 === 3 && value > 0).length;
let answer = null;
try {
  all("canvas").forEach((canvas) => canvas.dispatchEvent(new PointerEvent("pointerup")));
  answer = (() => { QUESTION })();
} catch (error) {
  FAULTS.push(error.stack);
}
FAULTS.push(...texts(".broken"));
const reply = document.createElement("pre");
reply.textContent = JSON.stringify({ answer, faults: FAULTS });
document.documentElement.replaceChildren(reply);
</script>"""


def chromium(page, *options):
    """No host name resolves, so the page gets nothing from a network."""
    done = subprocess.run(
        ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-zygote",
         "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
         f"--user-data-dir={page.parent / 'browser'}", *options, page.as_uri()],
        capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def ask(folder, question):
    """Runs the function body `question` in the folder's report, which must have had no fault."""
    text = (folder / "report.html").read_text().replace("<body>", "<body>" + CATCHER, 1)
    page = folder.parent / "probed.html"
    page.write_text(text + PROBE.replace("QUESTION", question))
    dump = chromium(page, "--window-size=1200,900", "--dump-dom")
    reply = json.loads(html.unescape(re.search("<pre>(.*)</pre>", dump, re.DOTALL)[1]))
    assert reply["faults"] == []
    return reply["answer"]
