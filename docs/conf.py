"""The site: the README, the manual's pages, and a reference made from the docstrings."""

import re
from importlib import import_module
from inspect import isfunction, unwrap
from pathlib import Path

from sphinx.util.nodes import make_refnode

project = html_title = "metatyped"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3

default_role = "py:obj"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "special-members": "__or__, __call__"}
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
maximum_signature_line_length = 72
python_use_unqualified_type_names = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

# A name in a signature, or under "Raises", must lead somewhere, unless it is one of these.
nitpicky = True
nitpick_ignore_regex = [
    ("py:.*", r"(collections|fractions|concurrent|_?io|re|types|typing|typing_extensions)\..*"),
    ("py:.*", r"(Exception|\w*(Lookup|ModuleNotFound|Type|Value|NotImplemented)Error)"),
    ("py:.*", r"(.*\.)?([A-Z](_co|_contra)?|Grade_co|AnyStr|Chunk|Key|Sortable|_Text|_Part)"),
    (
        "py:.*",
        r"(.*\.)?(Tagged\w+|Items|BinaryFile|Strategy|Placement|Replacement|\w+Algorithm|On[A-Z]\w+|Hole)",
    ),
    ("py:.*", r"(.*\.)?AlgebraAndCoalgebra"),
    ("py:.*", r"metatyped\.indexed\..*\.(Lazy|_Layer|_Packed)"),
    (
        "py:.*",
        r"(Async)?(Itera(ble|tor))|Awaitable|Callable|Sequence|Executor|Never|NoReturn|TypeGuard|TypeIs",
    ),
]

MODULES = ["metatyped", "metatyped.catalog", "metatyped.draw", "metatyped.indexed"]
SECTIONS = {
    "Using it": (
        "tutorial check-cuts recipes transducers processors drivers catalog patterns command"
    ),
    "What it promises": "evidence proofs speed paper indexed typing",
    "Reference": "reference/metatyped reference/catalog reference/draw reference/indexed glossary",
    "Inside": "performance architecture",
}


def from_the_root(app, name):
    """The text of a page at the root of the repository, with its links as seen from `docs/`."""
    text = (Path(app.srcdir).parent / name).read_text(encoding="utf-8")
    return text.replace("](", "](../").replace("](../docs/", "](")


def with_contributing(app, name, source):
    """`CONTRIBUTING.md` is shown as the last section of the page on architecture."""
    if name == "architecture":
        source[0] += "\n" + re.sub("(?m)^#", "##", from_the_root(app, "CONTRIBUTING.md"))
    source[0] = source[0].replace("](../CONTRIBUTING.md)", "](architecture.md#contributing)")


def front_page(app, name, source):
    """The README, then `index.md`, then the sidebar, which would not read well in Markdown."""
    if name != "index":
        return
    readme = from_the_root(app, "README.md")
    source[0] = readme.replace("](index.md)", "](#the-manual)") + "\n#" + source[0]
    for caption, pages in SECTIONS.items():
        entries = "\n".join(pages.split())
        source[0] += f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n\n{entries}\n```\n"


def public_name(app, env, node, text):
    """Link a public name from any module. Other text in backticks is just code."""
    name = node["reftarget"].rpartition(".")[2]
    is_prose = node["reftype"] == "obj"
    may_be_an_argument = is_prose and re.fullmatch("[a-z]+", name)
    for module in MODULES:
        entry = env.domains["py"].objects.get(f"{module}.{name}")
        if entry and name in import_module(module).__all__ and not may_be_an_argument:
            return make_refnode(app.builder, node["refdoc"], entry.docname, entry.node_id, text)
    return text if is_prose else None


def without_a_private_constructor(app, what, name, thing, options, signature, result):
    """A class that only the library makes explains no arguments, and so shows none."""
    if what == "class" and "Args:" not in (thing.__doc__ or ""):
        return "", None
    return None


def with_its_bases(app, what, name, thing, options, lines):
    """What an error inherits tells how to catch it."""
    if what == "exception":
        bases = " and ".join(f"`{base.__name__}`" for base in thing.__bases__)
        lines += ["", f"It inherits {bases}."]


def with_literal_dots(app, what, name, thing, options, lines):
    """The default role would take the dots of an ellipsis for a relative name, and drop them."""
    lines[:] = [line.replace("`...`", "``...``") for line in lines]


def with_private_modules():
    """Undo the functions' public `__module__`, by which autodoc looks for their overloads."""
    for module in map(import_module, MODULES):
        for function in filter(isfunction, vars(module).values()):
            function.__module__ = unwrap(function).__globals__["__name__"]


def setup(app):
    with_private_modules()
    app.connect("autodoc-process-docstring", with_its_bases)
    app.connect("autodoc-process-docstring", with_literal_dots)
    app.connect("autodoc-process-signature", without_a_private_constructor)
    app.connect("source-read", front_page)
    app.connect("source-read", with_contributing)
    app.connect("missing-reference", public_name)
