site_name: nj_ordered
theme: readthedocs
extra_css: [tables.css]
use_directory_urls: false
validation:
  anchors: warn
  omitted_files: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            merge_init_into_class: true
            members_order: source
            docstring_section_style: list
            docstring_options:
              warn_missing_types: false
nav:
  - index.md
  - figures.md
  - audit.md
  - questions.md
  - missing.md
  - accuracy.md
  - genes.md
  - biopython.md
  - inputs.md
  - exports.md
  - command-line.md
  - json.md
  - concepts.md
  - cones.md
  - paper.md
  - findings.md
  - performance.md
  - api.md
  - architecture.md
  - search.md
