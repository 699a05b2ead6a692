PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-slow gauntlet lint docs pictures bench messages

demo: $(VENV)/installed
	$(BIN)/pytest suites/ggf --dut=dut.toml

test: $(VENV)/installed
	$(BIN)/pytest -n auto --dist=worksteal -m "not slow"

test-slow: $(VENV)/installed
	$(BIN)/pytest -n auto --dist=worksteal -m slow

# Hundreds of random devices with a known truth. For more, or for some: make gauntlet ARGS="srd315 --seeds 1 10"
gauntlet: $(VENV)/installed
	$(BIN)/python -m tests.gauntlet $(ARGS)

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python tools/messages.py --check

messages: $(VENV)/installed
	$(BIN)/python tools/messages.py

docs: $(VENV)/installed
	$(BIN)/python -m tools.update_docs

pictures: $(VENV)/installed
	$(BIN)/python tools/pictures.py

# In an environment of its own: it has OpenHTF, and none of the pytest plugins that development adds.
bench: .venv-bench/installed
	missed=0; for script in benchmarks/speed.py benchmarks/recordings.py benchmarks/bench_time.py; do \
		.venv-bench/bin/python $$script || missed=1; done; exit $$missed

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

.venv-bench/installed: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet --editable ".[bench]"
	touch $@
