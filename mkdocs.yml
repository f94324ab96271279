site_name: Dogbone
site_dir: platform/dogbone/ui/manual_pages
use_directory_urls: false
strict: true
validation:
  anchors: warn
  omitted_files: warn
theme:
  font: false # nothing is fetched, so it works offline
  features: [navigation.sections, navigation.footer, search.highlight, content.code.copy]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc:
      permalink: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [analysis]
          options:
            docstring_style: numpy
            docstring_options: { warnings: false }
            show_source: false
            show_root_heading: true
            show_bases: false
            heading_level: 2
            filters: public
nav:
  - index.md
  - tutorial.md
  - choosing.md
  - Using it:
      - entering-tests.md
      - file-formats.md
      - analysing.md
      - variables.md
      - reporting.md
  - Methods:
      - methods/sn-curve.md
      - methods/rfl.md
      - methods/staircase.md
      - methods/compare.md
      - methods/test-plan.md
      - methods/distribution.md
      - methods/sufficiency.md
      - methods/method-study.md
      - methods/interference.md
      - methods/limit-state.md
      - methods/bayesian.md
      - methods/bound.md
      - methods/bolt.md
  - Evidence:
      - validation.md
      - performance.md
  - Programs:
      - command-line.md
      - api.md
      - warehouse.md
      - library/fatigue.md
      - library/distributions.md
      - library/reliability.md
  - Running it:
      - operations.md
      - settings.md
      - accounts.md
  - Changing it:
      - contributing.md
      - architecture.md
