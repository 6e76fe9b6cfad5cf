# A thin face over CMake, Cargo and npm. Every target installs what it needs.

export BIOETH_CACHE ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/bioeth
JOBS ?= $(shell nproc)
BUILD = cmake --build build -j $(JOBS)
THEN_REMOVE_NETWORK = trap 'build/bioeth --home build/test-network dev down >/dev/null; rm -rf build/test-network' EXIT
RUN_BENCHMARKS = $(THEN_REMOVE_NETWORK); status=0; for program in build/*_bench; do $$program || status=1; done; exit $$status
PREFIX ?= /usr/local

.PHONY: all demo check build-tests test test-full bench bench-full install package lint format clean configure configure-tests

all: configure
	@$(BUILD) --target bioeth

demo: all
	@build/bioeth demo

# What needs no keys.
check: configure-tests
	@$(BUILD) --target tests/all
	ctest --test-dir build --output-on-failure --parallel $(JOBS) --label-exclude 'keys|long'

build-tests: configure-tests
	@scripts/setup scripts/debian-browser-packages.txt
	@$(BUILD)

test: build-tests
	ctest --test-dir build --verbose --parallel $(JOBS) --label-exclude long

# Crashes, liars, floods, repairs, geth, PostgreSQL, the packages, and the sanitizers.
test-full: test package
	@scripts/setup scripts/debian-long-test-packages.txt
	@scripts/build-geth
	ctest --test-dir build --verbose --label-regex long
	scripts/test-package --keys "$$(realpath build/test-keys)"
	scripts/sanitize thread
	scripts/sanitize address

install: configure
	@$(BUILD) --target package_files
	cmake --install build --prefix $(PREFIX) --strip

package: configure
	@scripts/setup scripts/debian-packaging-packages.txt
	@$(BUILD) --target package_files
	cd build && cpack

bench: configure-tests
	@$(BUILD)
	@$(RUN_BENCHMARKS)

# Workers, endurance, outages, the paper's largest scans, the largest tables, and the last release. It takes hours on two cores.
bench-full: configure-tests
	@scripts/setup scripts/debian-long-test-packages.txt
	@$(BUILD)
	@($(RUN_BENCHMARKS)); missed=$$?; $(THEN_REMOVE_NETWORK); build/genomics_bench release || missed=1; build/scale_runs && exit $$missed

lint: configure-tests
	@scripts/setup scripts/debian-lint-packages.txt
	@scripts/lint

format:
	@scripts/setup scripts/debian-lint-packages.txt
	@scripts/lint --format

clean:
	rm -rf build

configure:
	@scripts/setup
	@test -f build/build.ninja || cmake -S . -B build -G Ninja -DBIOETH_CACHE=$(BIOETH_CACHE) --log-level=WARNING

configure-tests: configure
	@scripts/setup scripts/debian-test-packages.txt
	@grep -q '^BIOETH_TESTS:BOOL=ON' build/CMakeCache.txt || cmake -S . -B build -DBIOETH_TESTS=ON --log-level=WARNING
