PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

# DDS would otherwise multicast, and anyone who can reach it can command the drones.
export ROS_AUTOMATIC_DISCOVERY_RANGE ?= LOCALHOST

# .venv has a ROS of its own, which a sourced one would clash with.
unexport PYTHONPATH LD_LIBRARY_PATH AMENT_PREFIX_PATH RMW_IMPLEMENTATION _ROS_WHEELS_BOOTSTRAP_COMPLETE

.PHONY: demo test bench lint setup lock

demo: $(READY)
	@exec $(BIN)/swarm-planner demo $(ARGS)

# Flights mostly wait, so three workers suit two cores. Tests in one file may share a flight.
test: $(READY)
	$(BIN)/pytest --numprocesses 3 --dist loadfile $(ARGS)

bench: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: $(READY)

$(READY): setup.py constraints.txt
	$(PYTHON) -m venv .venv
	touch .venv/COLCON_IGNORE
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[ros,view,cluster,test,lint]'
	$(BIN)/swarm-planner warm-up
	touch $@

# Pins every dependency, for each Python from 3.10 on. Needs uv.
lock:
	uv pip compile setup.py --quiet --all-extras --universal --python-version 3.10 \
		--no-header --no-annotate --output-file constraints.txt
