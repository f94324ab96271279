# These use the pinned tools in .venv, so that they agree with CI. Install them with `make hooks`.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff
        entry: .venv/bin/ruff check --fix
        language: system
        types: [python]
      - id: format
        name: format
        entry: .venv/bin/ruff format
        language: system
        types: [python]
      - id: imports
        name: imports point one way
        entry: .venv/bin/lint-imports
        language: system
        types: [python]
        pass_filenames: false
      - id: migrations
        name: migrations are up to date
        entry: .venv/bin/python manage.py makemigrations --check --dry-run
        language: system
        files: models
        pass_filenames: false
