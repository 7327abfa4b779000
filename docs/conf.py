"""Sphinx's settings. `workflow/site.py` assembles the sources."""

project = html_title = "nullcline"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx-mathjax-offline"]
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"

myst_enable_extensions = ["dollarmath"]
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"

html_theme = "furo"
html_static_path = ["_static"]
html_css_files, html_js_files = ["site.css"], ["ledger.js"]
html_copy_source = html_show_copyright = False
# Search summaries are fetched, which a browser forbids for pages opened from a folder.
html_show_search_summary = False
# Pygments knows only ASCII keys in TOML, and the manual types Greek ones.
suppress_warnings = ["misc.highlighting_failure"]
myst_heading_anchors = 3  # the manual links to its own sections
