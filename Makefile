PYTHON ?= python3
VENV ?= .venv
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := $(VENV)/bin

PRETTIER := .ci/node_modules/.bin/prettier --print-width 100 --log-level warn "surveyplan/static/**/*.css"

.PHONY: run test lint format messages pins wheels

# Load the demo study, print its comparison and a login, and serve it.
run: $(VENV)/.installed
	@$(BIN)/surveyplan demo
	@exec $(BIN)/surveyplan serve --host $(HOST) --port $(PORT)

# The tests start Python many times, so bytecode is kept. Files go in order, which leaves
# short ones for the end.
test: $(VENV)/.installed-dev
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 \
		--dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/.installed-dev .ci/node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	.ci/node_modules/.bin/eslint --config .ci/eslint.config.mjs --max-warnings 0 .
	$(PRETTIER) --check
	$(BIN)/djlint templates --check --quiet
	$(BIN)/lint-imports --no-logo
	export SURVEYPLAN_HOME="$$(mktemp -d)" && trap 'rm -rf "$$SURVEYPLAN_HOME"' EXIT && \
	$(BIN)/mypy && \
	$(BIN)/surveyplan makemigrations --check --dry-run

format: $(VENV)/.installed-dev .ci/node_modules
	$(BIN)/ruff format .
	$(PRETTIER) --write
	$(BIN)/djlint templates --reformat --quiet || $(BIN)/djlint templates --check --quiet

# Bring the catalogues up to date with the source, and compile them. Needs GNU gettext.
messages: $(VENV)/.installed-dev
	$(BIN)/surveyplan makemessages --all --no-location --no-obsolete --no-wrap \
		--ignore tests --ignore benchmarks --ignore build --ignore node_modules
	for po in surveyplan/locale/*/LC_MESSAGES/django.po; do \
		msgfmt --check-format -o "$${po%.po}.mo" "$$po" || exit; done

# Pin what pyproject.toml declares. Pins that still fit stay, unless ARGS=--upgrade.
PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
	--custom-compile-command "make pins" $(ARGS)
pins: $(VENV)/.installed-dev
	$(PIN) pyproject.toml -o requirements.txt
	$(PIN) pyproject.toml --all-extras -c requirements.txt -o requirements-dev.txt

wheels: $(VENV)/.installed-dev
	$(BIN)/python .ci/wheels.py requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"surveyplan needs Python 3.11 or newer. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing into $(VENV). The first time, this takes a minute or two."
	@$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@touch $@

$(VENV)/.installed-dev: requirements-dev.txt $(VENV)/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@

.ci/node_modules: .ci/package-lock.json
	cd .ci && npm ci --no-audit --no-fund
	@touch $@
