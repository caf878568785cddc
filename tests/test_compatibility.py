"""The check that holds the browser code to the oldest browsers. `.ci/run` applies it to static/."""

import shutil
import subprocess

import pytest

from tests.support.tools import ROOT, node

TOO_NEW = {
    "static.js": (
        "AbortSignal.timeout(1);",
        "AbortSignal.timeout_static is not in Safari before 16",
    ),
    "method.js": ("[1].toSorted();", "Array.toSorted"),
    "inherited.js": ('document.createElement("p").checkVisibility();', "Element.checkVisibility"),
    "global.js": ("requestIdleCallback(() => {});", "requestIdleCallback"),
    "on-window.js": ("window.requestIdleCallback(() => {});", "requestIdleCallback"),
    "taken-apart.js": ('const { size } = new URLSearchParams("");', "URLSearchParams.size"),
    "lookbehind.js": ("/(?<=a)b/;", "lookbehind_assertion"),
    "block.js": ("class A { static {} }", "initialization_blocks"),
    "edition.js": ("/a/v;", "not ECMAScript 2022"),
    "old-browser.js": ("const a = 1;", "not ECMAScript 5"),
    "range.css": ("@media (width < 4rem) { a { color: red } }", "range_syntax"),
    "unit.css": ("a { --size: 1cqi }", "container_query_length_units"),
    "keyword.css": ("a { overflow: clip }", "overflow.clip"),
    "function.css": ("a { color: color-mix(in srgb, red, blue) }", "color-mix"),
    "nested.css": ("a { & b { color: red } }", "nesting"),
    "selector.css": ("a:user-invalid { color: red }", "user-invalid"),
    "prefix.css": ("a { user-select: none }", "user-select"),
}
FINE = {
    "own.js": "const own = { timeout() {}, size: 1 }; own.timeout(); new Map().size; [1].at(-1);",
    "guarded.js": "AbortSignal.timeout?.(1);",
    "guarded.css": "@supports (overflow: clip) { a { overflow: clip } }",
    "prefixed.css": "a { -webkit-user-select: none; user-select: none }",
}


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """Each file's faults, from one run. The types are the newest, which refuse nothing."""
    folder = tmp_path_factory.mktemp("compatibility")
    (folder / "static").mkdir()
    for name, text in (FINE | {name: text for name, (text, _) in TOO_NEW.items()}).items():
        (folder / "static" / name).write_text(text)
    settings = shutil.copy(ROOT / "tsconfig.json", folder / "tsconfig.json")
    settings.write_text(settings.read_text().replace('["ES2022",', '["ESNext",'))
    with pytest.raises(subprocess.CalledProcessError) as failure:
        node("node", str(ROOT / "compatibility/check.js"), str(folder), capture_output=True)
    lines = failure.value.stdout.decode().replace("\\", "/").splitlines()
    return {x: " ".join(n for n in lines if n.startswith(f"static/{x}:1:")) for x in TOO_NEW | FINE}


@pytest.mark.parametrize("name", TOO_NEW)
def test_what_an_oldest_browser_lacks_fails_the_check(printed, name):
    assert TOO_NEW[name][1] in printed[name]


def test_our_own_names_and_guarded_features_pass(printed):
    assert [printed[name] for name in FINE] == [""] * len(FINE)
