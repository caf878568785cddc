"""Finding how a text file's bytes spell its characters."""

import codecs
import re
from typing import IO

from elicitation.errors import InputError
from elicitation.tables import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1258), 874, 932, 949, 950)] + ["gbk"]
_NOT_WESTERN = re.compile(
    r"[\xc0-\xff]{4}|(?<![A-Za-z\x80-\uffff])[\xc0-\xff]{3}|[\xa1-\xff]{5}|[ðþýÐÞÝƒ†‡\u02c6‰]"
    r"|[A-Za-z][£¥¯³¹¼¾¿][A-Za-z\xc0-\xff]|[a-z][£¥¯¹¾]|ø[íáì]|ì[a-z]"
)
"""What other scripts, and Central European or Turkish words, look like when read as cp1252."""
_STRAY_SYMBOL = re.compile(r"[^\W\d][¢-©¬¯±³¶\xb8¹¼-¿][^\W\d]|\s[³¹][^\W\d]|[\uff61-\uff9f]{2}")
_EVERYDAY = {"cp949": "euc_kr", "gbk": "gb2312"}
"""The parts of these code pages that ordinary text keeps to."""
_ADVICE = "Save the file as CSV UTF-8 or as an Excel workbook."


def find_encoding(file: IO[bytes]) -> tuple[str, tuple[str, ...]]:
    """An encoding that reads the whole file, and a note where it had to be inferred."""
    file.seek(0)
    start = file.read(4096)
    declared = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if not declared:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
            declared = "utf-16-le" if odd > even else "utf-16-be"
        elif len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
            raise InputError("This is not a table. Give a CSV, TSV, xlsx, ods, Stata or SPSS file.")
    bad_line = _first_bad_line(file, declared or "utf-8")
    if not bad_line:
        return declared or "utf-8", ()
    sample = b"" if declared else _unusual_lines(file)
    if declared or _partly_utf8(sample):
        name = (declared or "utf-8").upper().removesuffix("-SIG")
        raise InputError(
            f"Line {bad_line} has a character that is not in the file's encoding, {name}. "
            f"Type it again. {_ADVICE}"
        )
    page = _code_page(sample)
    if not page or _first_bad_line(file, page):
        raise InputError(f"Line {bad_line} is in an encoding that cannot be told. {_ADVICE}")
    note = f"The file is not UTF-8, and was read in the Windows encoding {page}."
    return page, (f"{note} If letters look wrong, save it as CSV UTF-8.",)


def _first_bad_line(file: IO[bytes], encoding: str) -> int:
    """The first line that `encoding` cannot read, or 0. Too many lines are refused on the way."""
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    lines = 0
    while True:
        chunk = file.read(2**20)
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            before = error.object[: error.start]
            return lines + (before.count(b"\n") or before.count(b"\r")) + 1
        if not chunk:
            return 0
        lines += text.count("\n") or text.count("\r")
        limits.check_shape(rows=lines - 1)


def _unusual_lines(file: IO[bytes]) -> bytes:
    file.seek(0)
    sample = b""
    while len(sample) < 2**16 and (chunk := file.read(2**20) + file.readline(limits.MAX_LINE)):
        if not chunk.isascii():
            lines = dict.fromkeys(line for line in chunk.splitlines() if not line.isascii())
            sample += b"\n".join(list(lines)[:1000]) + b"\n"
    return sample


def _partly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return sum(not letter.isascii() for letter in text) - broken >= broken


def _code_page(sample: bytes) -> str | None:
    # On a few accented words, statistics often mistake Western European text for its neighbours.
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = [page for page in _CODE_PAGES if _reads_as_words(sample, page)]
    if len(pages) < 2:
        return pages[0] if pages else None
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else None


def _reads_as_words(sample: bytes, page: str) -> bool:
    """Rule out a code page that gives stray symbols within words, or only rare characters."""
    try:
        text = sample.decode(page)
        sample.decode(_EVERYDAY.get(page, page))
    except UnicodeDecodeError:
        return False
    if page == "cp949" and re.search(r"[\u4e00-\u9fff]", text):
        return False
    return not _STRAY_SYMBOL.search(text)
