"""Pages, and how a notebook shows them."""

from ._library import encode, library, make_text


def draw(undrawn: str) -> str:
    """Has gnuplot draw the plots of a page from the library."""
    return make_text(library.twl_page_draw, encode(undrawn))


def framed(page: str) -> str:
    """In a frame of its own, since a page's styles would reach the whole notebook."""
    quoted = page.replace("&", "&amp;").replace('"', "&quot;")
    style = "width:100%;height:44em;border:0;resize:vertical"
    return f'<iframe title="Twistline" sandbox style="{style}" srcdoc="{quoted}"></iframe>'
