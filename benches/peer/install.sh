#!/usr/bin/env bash
# Installs R, TMB and a C++ compiler from Debian's packages, unless they are there.
set -euo pipefail

if Rscript -e 'loadNamespace("TMB")' >/dev/null 2>&1 && command -v g++ >/dev/null && command -v make >/dev/null; then
    exit
fi
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    r-cran-tmb r-cran-rcppeigen g++ make >/dev/null
