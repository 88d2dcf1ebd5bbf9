# pre-commit installs ruff by itself. Notebooks keep their outputs, which the book shows.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --force-exclude --fix
        language: python
        additional_dependencies: ["ruff>=0.11"]
        types_or: [python, pyi, jupyter]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: python
        additional_dependencies: ["ruff>=0.11"]
        types_or: [python, pyi, jupyter]
        require_serial: true
