"""The manual holds together: its links resolve, and no page or image is left out of it."""

import re

import pytest
from conftest import ROOT

CODE_BLOCK = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]*`")
HEADING = re.compile(r"^#+ (.*)", re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)")
MENTION = re.compile(r"\b(docs/[\w-]+\.md)#?([\w-]*)")
SOURCES = ["Makefile", "constraints/**/*", "examples/**/*", "rtl/**/*", "sim/**/*", "sw/**/*"]


def prose(page):
    return CODE_BLOCK.sub("", page.read_text())


def anchors(page):
    """As GitHub makes them: lower case, with no punctuation, and hyphens for spaces."""
    headings = HEADING.findall(prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link and image, as (path, anchor)."""
    for name, anchor in LINK.findall(CODE_SPAN.sub("", prose(page))):
        yield (page.parent / name).resolve() if name else page, anchor


def mentions(root, source):
    for name, anchor in MENTION.findall(source.read_text(errors="replace")):
        yield root / name, anchor


def faults(root):
    readme, pages = root / "README.md", sorted(root.glob("docs/*.md"))
    sources = [path for pattern in SOURCES for path in root.glob(pattern) if path.is_file()]
    sources += [path for path in root.glob("tests/**/*.*") if "test_manual" not in path.name]
    references = [(page, *link) for page in [readme, *pages] for link in links(page)]
    shown = {target for _, target, _ in references}
    references += [(source, *mention) for source in sources for mention in mentions(root, source)]

    for origin, target, anchor in references:
        if not target.exists():
            yield f"{origin.relative_to(root)}: no file {target.name}"
        elif anchor and anchor not in anchors(target):
            yield f"{origin.relative_to(root)}: no heading {target.name}#{anchor}"
    index = readme.read_text().partition("\n## Manual\n")[2]
    for page in pages:
        if f"](docs/{page.name})" not in index:
            yield f"README.md: the index lacks {page.name}"
    for image in root.glob("docs/images/*"):
        if image not in shown:
            yield f"no page shows {image.name}"


def test_the_manual_holds_together():
    assert list(faults(ROOT)) == []


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("docs/a.md", "[b](b.md)", "docs/a.md: no file b.md"),
        ("docs/a.md", "![b](images/b.png)", "docs/a.md: no file b.png"),
        ("docs/a.md", "```sh\n# c\n```\n[c](#c)", "docs/a.md: no heading a.md#c"),
        ("docs/b.md", "", "README.md: the index lacks b.md"),
        ("docs/images/b.png", "", "no page shows b.png"),
        ("sw/x.c", "/* See docs/b.md. */", "sw/x.c: no file b.md"),
        ("tests/x.py", "# See docs/a.md#c.", "tests/x.py: no heading a.md#c"),
    ],
)
def test_a_planted_fault_is_found(tmp_path, name, text, fault):
    sound = [
        ("README.md", "\n## Manual\n[A](docs/a.md), [B](docs/a.md#ab-of-x_y), [C](https://c)"),
        ("docs/a.md", "## A/B, of `x_y`\n`f[0](x)`\n"),
    ]
    for file, addition in [*sound, (name, text)]:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        with (tmp_path / file).open("a") as stream:
            stream.write(addition)
    assert list(faults(tmp_path)) == [fault]
