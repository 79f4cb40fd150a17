# The Debian package. scripts/package sets the variables, and runs nFPM in the folder that it has filled.
name: tirage
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
maintainer: ${MAINTAINER}
license: Apache-2.0
description: |
  Monte Carlo simulation on OpenCL devices and in Go
  Tirage runs stochastic models, compares their configurations and reports
  confidence intervals, with the same bits however the work is split.
  Building a model that is written in Go needs Go 1.26 or later.
depends:
  - libc6
recommends:
  - ocl-icd-libopencl1
  - pocl-opencl-icd | opencl-icd
suggests:
  - golang-go (>= 2:1.26~)
contents:
  - { src: bin/tirage, dst: /usr/bin/tirage }
  - { src: share, dst: /usr/share, type: tree }
