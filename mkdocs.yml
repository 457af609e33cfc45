site_name: robauction
site_description: Choose the rules of an auction when you are unsure what buyers will pay.
strict: true
theme:
  name: readthedocs
  highlightjs: false # it would be loaded from another host
extra_css:
  - manual.css
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - How to:
      - how-to/design.md
      - how-to/groups.md
      - how-to/facts.md
      - how-to/compare.md
      - how-to/run.md
      - how-to/share.md
      - how-to/files.md
      - how-to/advice.md
      - how-to/trial.md
      - how-to/lessons.md
      - how-to/class.md
      - how-to/notebooks.md
      - how-to/host.md
  - Reference:
      - reference/library.md
      - reference/commands.md
      - reference/formats.md
      - reference/advice.md
      - reference/histories.md
      - reference/sheets.md
      - reference/class.md
      - reference/limits.md
  - Methods:
      - methods/model.md
      - methods/solvers.md
      - methods/averse.md
      - methods/wider.md
      - methods/continuous.md
      - methods/groups.md
      - methods/facts.md
      - methods/analysis.md
      - methods/advice.md
      - methods/trial.md
      - methods/paper.md
      - benchmarks.md
  - architecture.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_root_full_path: false
            separate_signature: false
            docstring_section_style: list
            inherited_members: true
            filters: ["!^_"]
