# What the scripts share. They source it.
# shellcheck shell=bash

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
build=${CRKFR_BUILD:-$root/build}

# Debian's Python is the one that sees Debian's Python packages.
python=/usr/bin/python3
[ -x "$python" ] || python=python3
export PYTHONPATH=$root/python${PYTHONPATH:+:$PYTHONPATH}

build_packages=(g++ cmake ninja-build ccache libdeal.ii-dev libopenmpi-dev openmpi-bin libxsimd-dev
  libcli11-dev libfmt-dev nlohmann-json3-dev libyaml-cpp-dev zlib1g-dev libgmsh-dev libcgns-dev libtrilinos-sacado-dev
  libeigen3-dev libmumps-dev libopenblas0-serial libssl-dev libicu-dev)
# shellcheck disable=SC2034  # used by the scripts that source this
picture_packages=(python3-numpy python3-matplotlib python3-pil)

fail() {
  echo "Error: $*" >&2
  exit 1
}

# answer_help ARGUMENTS: if they ask for help, prints it and exits before anything is installed.
# It is that of the Python script of this name if that can start, and else the script's opening comment.
answer_help() {
  local argument name
  name=$(basename "$(readlink -f "$0")")
  for argument in "$@"; do
    [ "$argument" = --help ] || [ "$argument" = -h ] || continue
    "$python" -B "$root/scripts/python/$name.py" --help 2> /dev/null || sed -n '2,/^[^#]/s/^# \?//p' "$0"
    exit 0
  done
}

# Installs those of the given Debian packages that are missing, and never removes one.
install_missing() {
  [ -z "${CRKFR_NO_INSTALL:-}" ] || return 0
  if ! command -v apt-get > /dev/null || ! command -v dpkg-query > /dev/null; then
    [ -f "$build/build.ninja" ] ||
      echo "This is not Debian, so nothing is installed. crkfr needs what these Debian packages hold: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2> /dev/null) == *" installed"* ]] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  local advice="Install them as root with: apt-get install ${missing[*]}
If you have these libraries from elsewhere, set CRKFR_NO_INSTALL=1."
  if [ "$(id -u)" != 0 ]; then
    command -v sudo > /dev/null || fail "Packages are missing, and there is no sudo. $advice"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "The package lists could not be updated. Trying with the old ones." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-remove --no-install-recommends \
    "${missing[@]}" >&2 || fail "The packages could not be installed without removing others, or at all. $advice"
}

# The physical cores that this process may use. Hyperthreads add nothing to SIMD code.
count_cores() {
  local threads
  threads=$(LC_ALL=C lscpu 2> /dev/null | awk -F: '/^Thread\(s\) per core/ { print $2 + 0 }')
  echo $((($(env -u OMP_NUM_THREADS nproc) + ${threads:-1} - 1) / ${threads:-1}))
}

# A compiler may take 1.5 GB. CRKFR_JOBS overrides the count.
count_jobs() {
  [ -z "${CRKFR_JOBS:-}" ] || { echo "$CRKFR_JOBS" && return; }
  awk -v cores="$(env -u OMP_NUM_THREADS nproc)" \
    '/^MemTotal/ { jobs = int($2 / 1500000); print (jobs < 1 ? 1 : jobs < cores ? jobs : cores) }' /proc/meminfo
}

# configure FOLDER [CMAKE OPTIONS]: does nothing if the folder is configured and there are no options.
configure() {
  local folder=$1 generator=() launcher=()
  shift
  mkdir -p "$folder" || fail "Cannot write to $folder. Set CRKFR_BUILD to another folder."
  # A build for another processor must not be reused, as when a home folder is shared.
  local processor
  processor=$(${CXX:-c++} -march=native -dM -E -x c++ /dev/null 2> /dev/null | sort | cksum)
  if [ -f "$folder/processor" ] && [ "$(cat "$folder/processor")" != "$processor" ]; then
    cmake --build "$folder" --target clean >&2 || true
  fi
  echo "$processor" > "$folder/processor"
  if [ $# = 0 ] && { [ -f "$folder/build.ninja" ] || [ -f "$folder/Makefile" ]; }; then return 0; fi
  if [ ! -f "$folder/CMakeCache.txt" ]; then
    ! command -v ninja > /dev/null || generator=(-G Ninja)
    ! command -v ccache > /dev/null || launcher=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  fi
  cmake -S "$root" -B "$folder" "${generator[@]}" "${launcher[@]}" "$@" > "$folder/configure.log" 2>&1 || {
    cat "$folder/configure.log" >&2
    fail "CMake could not configure the build. crkfr needs what these Debian packages hold: ${build_packages[*]}"
  }
}

# compile FOLDER [TARGETS]: one build at a time in a folder.
compile() {
  local folder=$1
  shift
  # ccache would take -march=native for the same on every processor. With a base, checkouts share their objects.
  CCACHE_EXTRAFILES=$folder/processor CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1 \
    CCACHE_SLOPPINESS=pch_defines,time_macros \
    flock "$folder" cmake --build "$folder" --parallel "$(count_jobs)" --target "${@:-all}" >&2
}

allow_mpi_as_root() {
  [ "$(id -u)" != 0 ] || export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}
