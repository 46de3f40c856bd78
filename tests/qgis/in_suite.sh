#!/usr/bin/env bash
# Run the plugin's tests in the QGIS of a Debian suite:  tests/qgis/in_suite.sh trixie [pytest's arguments]
#
# Needs root, the package mmdebstrap, and about 5 GB per suite. A suite is unpacked once, under
# GEOGROWTH_SUITES, and entered with chroot; delete its folder to start afresh. For a mirror that is a
# dated snapshot, set GEOGROWTH_APT_OPTION='Acquire::Check-Valid-Until "false"'.
set -euo pipefail
cd "$(dirname "$0")/../.."
suite=${1:?Name a Debian suite, such as trixie or sid.}
shift
root=${GEOGROWTH_SUITES:-/var/tmp/geogrowth-suites}/$suite

if [ ! -d "$root" ]; then
  mkdir -p "$(dirname "$root")"
  partial=$(mktemp -d "$root.XXXXXX")
  mmdebstrap --variant=apt ${GEOGROWTH_APT_OPTION:+"--aptopt=$GEOGROWTH_APT_OPTION"} \
    --include=ca-certificates,fonts-dejavu-core,git,python3-gdal,python3-qgis,python3-venv,qgis,qgis-providers \
    "$suite" "$partial"
  chmod 755 "$partial"
  mv "$partial" "$root"
fi

# The suite reaches the internet as this computer does, and gets a copy of the working tree.
cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
cp -L /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs/"
rm -rf "$root/project"
mkdir -p "$root/project" "$root/data"
git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "$root/project"

# The mounts are private to this one process, so none is left behind.
exec unshare --mount bash -es -- "$root" "${GEOGROWTH_TEST_DATA:-}" "$@" <<'INSIDE'
root=$1 data=$2
shift 2
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
[ -z "$data" ] || mount --bind -o ro "$data" "$root/data"
chroot "$root" env -i HOME=/root PATH=/usr/bin:/bin LC_ALL=C.UTF-8 PIP_CERT=/etc/ssl/certs/ca-certificates.crt \
  ${data:+GEOGROWTH_TEST_DATA=/data} bash -ec '
    cd /project
    dpkg-query -W qgis
    python3 -m venv /venv
    /venv/bin/pip install -q -e ".[dev]"
    /venv/bin/pytest "${@:-tests/qgis}"' -- "$@" </dev/null
INSIDE
