import httpx

from tests.support.tools import ROOT


def test_static_text_is_compressed_revalidated_and_under_the_policy(server):
    file = max((ROOT / "static").rglob("*.css"), key=lambda path: path.stat().st_size)
    url = f"{server.url}/{file.relative_to(ROOT).as_posix()}"
    with httpx.Client(trust_env=False) as client:
        first = client.get(url)
        again = client.get(url, headers={"If-None-Match": first.headers["ETag"]})
        part = client.get(url, headers={"Range": "bytes=0-249"})
    assert (first.content, first.headers["Content-Encoding"]) == (file.read_bytes(), "gzip")
    assert "default-src 'self'" in first.headers["Content-Security-Policy"]
    assert again.status_code == 304
    assert (part.content, part.headers.get("Content-Encoding")) == (file.read_bytes()[:250], None)
