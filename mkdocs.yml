# `mkdocs serve` shows the manual; `mkdocs build` writes it to build/manual.
# The Help menu renders the same pages (labapp/gui/manual.py), so use only the Markdown
# extensions that both have: tables, fenced code and heading anchors.
site_name: labapp
site_dir: build/manual
strict: true
use_directory_urls: false

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the internet

markdown_extensions:
  - toc:
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: index.md
  - tutorial.md
  - glossary.md
  - How-to guides:
      - how-to/install-on-windows.md
      - how-to/install.md
      - how-to/set-up-a-rig.md
      - how-to/check-the-sensors.md
      - how-to/wire-a-handshake.md
      - how-to/design-a-test.md
      - how-to/mount-a-specimen.md
      - how-to/run-a-test.md
      - how-to/run-a-pier-test.md
      - how-to/load-in-steps.md
      - how-to/run-a-hybrid-test.md
      - how-to/monitor-a-test.md
      - how-to/follow-a-logger-file.md
      - how-to/during-a-test.md
      - how-to/watch-from-away.md
      - how-to/resume-a-test.md
      - how-to/review-a-test.md
      - how-to/import-a-data-file.md
      - how-to/fit.md
      - how-to/write-a-report.md
      - how-to/write-up-a-series.md
  - Reference:
      - reference/window.md
      - reference/commands.md
      - reference/python.md
      - reference/protocols.md
      - reference/standards.md
      - reference/acceptance.md
      - reference/specimens.md
      - reference/piers.md
      - reference/hybrid.md
      - reference/earthquakes.md
      - reference/rigs.md
      - reference/channels.md
      - reference/sensors.md
      - reference/handshake.md
      - reference/stepwise.md
      - reference/drivers.md
      - reference/followed-files.md
      - reference/data-files.md
      - reference/reports.md
      - reference/series.md
      - reference/records.md
      - reference/limits.md
  - Explanation:
      - explanation/guards.md
      - explanation/methods.md
      - explanation/models.md
      - explanation/forecast.md
      - performance.md
  - For developers:
      - architecture.md
      - how-to/write-a-driver.md
      - how-to/translate.md
  - 日本語:
      - ja/index.md
      - ja/operating.md
