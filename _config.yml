title: Learning What to Pay
author: the contractlab contributors
copyright: "2026"

# The one setting for publishing: https://github.com/OWNER/NAME turns on Colab and Binder.
# The environment variable CONTRACTLAB_REPOSITORY, which the Pages workflow sets, overrides it.
repository:
  url: ""

only_build_toc_files: true
exclude_patterns: [_build, ".*", "**.ipynb_checkpoints", assignments, grades, submissions]

execute:
  execute_notebooks: force
  timeout: 900
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath, amsmath]

bibtex_bibfiles: [chapters/reference/references.bib]

launch_buttons:
  binderhub_url: ""

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx_exercise
    - sphinx-mathjax-offline
  local_extensions:
    booktools.bibliography: .
    booktools.extension: .
    booktools.figures: .
    booktools.optional: .
    booktools.pdf.offer: .
    booktools.redirects: .
    booktools.search: .
    booktools.source_files: .
    coursekit.extension: .
  config:
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    myst_heading_anchors: 3
    myst_dmath_double_inline: true
    bibtex_reference_style: book # both are in booktools/bibliography.py
    bibtex_default_style: book
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    napoleon_use_ivar: true
    html_title: Learning What to Pay
    html_copy_source: false
    html_static_path: [booktools/_static]
    templates_path: [booktools/_templates]
    exercise_style: solution_follow_exercise # the title is then no link, and only folds the box
    togglebutton_hint: Show
    togglebutton_hint_hide: Hide
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    mathjax3_config:
      # A fixed size: a measured one would depend on whether the typeface had arrived.
      chtml: { matchFontHeight: false, scale: 1.04 }
