# The targets install the Debian packages that they need, and say so.

OPENCL = ocl-icd-libopencl1 pocl-opencl-icd
PYTHON = /usr/bin/python3
NEXT_GO = go1.27.0
STATICCHECK = honnef.co/go/tools/cmd/staticcheck@v0.8.2

# As the binary is built. Mixing the two settings would compile most packages twice.
export CGO_ENABLED = 0

.PHONY: run build test test-intervals test-race test-next-go test-cluster test-gpu test-package package lint bench proto

# Build, and run two models.
run: build
	@scripts/need-packages $(OPENCL)
	./tirage run inventory -n 1e6
	./tirage run asianoption -n 1e6

build:
	go build ./cmd/tirage

# Oclgrind finds races and bad accesses, Mesa is a device without doubles, and
# gcc builds a driver that fails on request. Python's gRPC is for an example, and pandas for the package.
# framework takes longest, so it starts first.
test:
	@scripts/need-packages $(OPENCL) oclgrind mesa-opencl-icd gcc libc6-dev python3-grpcio python3-grpc-tools python3-pandas
	go test -timeout 20m -skip '$(INTERVALS)' ./framework ./...
	go build -o bin/tirage ./cmd/tirage
	cd python && PATH="$(CURDIR)/bin:$$PATH" $(PYTHON) -B -m unittest discover -s tests

# The tests that repeat a run hundreds of times, to count how often its intervals cover.
INTERVALS = Coverage|IndicesCover|DoubtsCatch
test-intervals:
	@scripts/need-packages $(OPENCL)
	go test -timeout 20m -run '$(INTERVALS)' ./framework/...

# The race detector, over what the host does side by side and after a failure. It needs gcc.
# A race ends the process at once, so that one in a child fails its test too.
# It slows Go models many times over, so the long cases are left to `make test`.
RACE = CGO_ENABLED=1 GORACE='halt_on_error=1 atexit_sleep_ms=0' go test -race -timeout 20m
test-race:
	@scripts/need-packages $(OPENCL) gcc libc6-dev
	$(RACE) ./framework -run 'Concurrent|Outlives|IndependentExperiments|StoredCheckpoint|StoredShards'
	$(RACE) ./internal/compute/device
	$(RACE) ./cmd/tirage/test/recovery -run 'SignalsSave/(SIGINT|opencl)|InterruptedStudy|ShardsGive'
	$(RACE) ./cmd/tirage/test/faults -run 'OtherExperiments|ACrash|AHostThatGoesOn|GoCodeThatFails|Stall'

# Models are built with whatever Go the user has. This fetches the next release as a module, and tries it.
test-next-go:
	@scripts/need-packages $(OPENCL)
	root=$$(GOTOOLCHAIN=$(NEXT_GO) go env GOROOT) && NEXT_GOROOT=$$root go test -tags nextgo ./cmd/tirage/test/gomodels -run NextGo

# Against a private one-node Slurm, and Open MPI.
test-cluster:
	@scripts/need-packages $(OPENCL)
	scripts/test-cluster

# Compiles kernels for AMD, NVIDIA and SPIR, and prints their registers and spills on gfx90a. It runs none.
test-gpu:
	@scripts/need-packages clang-15 libclc-15 rocm-device-libs
	cd framework && go test -tags gpu -run CompileForGPUs

# A .deb, a tarball and a Python wheel for amd64 and arm64, in dist/.
WHEELS = python3-pip python3-setuptools python3-wheel
package:
	@scripts/need-packages $(WHEELS)
	scripts/package

test-package:
	@scripts/need-packages $(OPENCL) git $(WHEELS)
	scripts/test-package

lint:
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags cluster,gpu,nextgo ./...
	go run $(STATICCHECK) -tags cluster,gpu,nextgo ./...
	GOOS=darwin go build ./internal/compute/device
	scripts/check-api
	scripts/lint-python

# The figures of docs/performance.md and contributing/speed.md. Choose some with: make bench ONLY="models layouts"
# To time this build and another in turns: make bench AGAINST=path/to/tirage
bench: build
	@scripts/need-packages $(OPENCL)
	go run ./bench $(if $(AGAINST),-against $(AGAINST)) ./tirage $(ONLY)

# After a change to the plugin protocol.
proto:
	@scripts/need-packages protobuf-compiler
	GOBIN=$(CURDIR)/bin go install google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.12
	GOBIN=$(CURDIR)/bin go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2
	PATH="$(CURDIR)/bin:$$PATH" protoc -I proto --go_out=. --go_opt=module=github.com/tirage-sim/tirage \
		--go-grpc_out=. --go-grpc_opt=module=github.com/tirage-sim/tirage tirage/plugin/v1/plugin.proto
