# `make docs` builds the manual into site/. The hooks make the menu and the reference pages.
site_name: wildtune
site_description: Nature-inspired optimizers for voltage regulators, object tracking, gaze correction and design
use_directory_urls: false  # so that the site opens from a folder, without a server
exclude_docs: "*.py"
hooks:
  - docs/_site/hooks.py

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network

validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

markdown_extensions:
  - def_list
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # the same anchors as GitHub's

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warnings: false}
            extensions: [docs/_site/grouped_names.py]
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            line_length: 80
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
