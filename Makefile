PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin
INSTALLED := .venv/installed
TWO_AT_A_TIME := --numprocesses 2 --dist worksteal
PEERS := .venv/peers/installed

.PHONY: demo test journeys faults lint install bench translations

demo: $(INSTALLED)
	$(BIN)/placet demo --port $(PORT) --data-dir .data/demo

test: $(INSTALLED)
	$(BIN)/pytest --ignore tests/journeys --ignore tests/faults $(TWO_AT_A_TIME)

journeys: $(INSTALLED)
	$(BIN)/pytest tests/journeys $(TWO_AT_A_TIME)

faults: $(INSTALLED)
	$(BIN)/pytest tests/faults --numprocesses 4 --dist worksteal

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

bench: $(INSTALLED) $(PEERS)
	$(BIN)/placet warm-up
	missed=0; for each in plans added_limit pages imports api "load embedded" "load postgresql" large_rounds; do \
		$(BIN)/python -m benchmarks.$$each || missed=1; done; exit $$missed

# Needs GNU gettext. Brings the catalogues up to date with the source, and compiles them.
translations: $(INSTALLED)
	$(BIN)/python manage.py makemessages --all --no-wrap --no-obsolete --add-location file --verbosity 0 \
		--ignore tests --ignore benchmarks --ignore docs --settings tests.settings
	for po in locale/*/*/django.po; do msgfmt --statistics --output-file $${po%po}mo $$po; done

install: $(INSTALLED)

$(INSTALLED): pyproject.toml requirements.txt requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q apps config placet
	touch $@

# highspy cannot be imported beside OR-Tools.
$(PEERS):
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet "highspy==1.16.*"
	touch $@
