"""Sphinx's settings for the site. Nothing in it is loaded from the network."""

import hpsim

project = "hpsim"
release = hpsim.__version__
extensions = ["myst_parser", "tools.manual.navigation"]

myst_heading_anchors = 4  # so that links to headings work as they do on a code host
smartquotes = False
highlight_language = "none"

html_theme = "furo"
html_title = "hpsim manual"
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser cannot fetch the excerpts from a folder
html_show_sphinx = False
html_use_index = False
