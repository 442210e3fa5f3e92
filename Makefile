LINT_VERSION := v2.15.0
FYNE_VERSION := v1.7.4
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := .tools/$(APIDIFF_VERSION)/apidiff
LINT := .tools/$(LINT_VERSION)/golangci-lint
FYNE := .tools/$(FYNE_VERSION)/fyne

# The window needs X11 on Linux; other systems always have a display.
HAS_DISPLAY := $(or $(DISPLAY),$(filter-out Linux,$(shell uname -s)))

.PHONY: run build cli test lint api package clean

# Opens the window, on FILE if that is given. With no display, solves an example.
ifneq ($(HAS_DISPLAY),)
run: build
	./kaplan $(if $(FILE),"$(FILE)")
else
run: cli
	@echo "There is no display, so Kaplan solves a model on the command line."
	./kaplan solve "$(or $(FILE),example:portfolio)" -o report.xlsx
endif

# The whole program. The first build compiles OpenGL bindings, which takes some minutes.
build:
	@scripts/system-packages window
	go build -o kaplan .

# The command line alone, which needs no C compiler and no system packages.
cli:
	CGO_ENABLED=0 go build -tags nogui -o kaplan .

# The tag ci gives Fyne a driver with no window. KAPLAN_BINARY adds a test of the real one.
test:
	@scripts/system-packages test
	go build -o kaplan .
	KAPLAN_BINARY="$(CURDIR)/kaplan" go test -tags ci -timeout 40m $(TESTFLAGS) ./...

lint: $(LINT)
	@scripts/system-packages window
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet ./...
	CGO_ENABLED=0 go vet -tags nogui ./...
	$(LINT) run --build-tags ci ./...
	$(LINT) run --build-tags nogui . ./ui

# Compares the exported names with each release's. With RELEASE=1.2.3, records them as that release's.
api: $(APIDIFF)
	scripts/api "$(CURDIR)/$(APIDIFF)" $(RELEASE)

package: $(FYNE)
	@scripts/system-packages package
	scripts/package "$(CURDIR)/$(FYNE)"

clean:
	rm -rf kaplan dist .tools

$(LINT):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(APIDIFF):
	GOBIN="$(CURDIR)/$(@D)" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(FYNE):
	GOBIN="$(CURDIR)/$(@D)" go install fyne.io/tools/cmd/fyne@$(FYNE_VERSION)
