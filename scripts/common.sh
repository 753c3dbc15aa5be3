# shellcheck shell=bash
# Shared by the scripts of this folder. Everything here writes to standard error and reads no standard input.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=${SSMAR_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
build_packages=(g++ cmake ninja-build libarchive-dev libboost-filesystem-dev libboost-program-options-dev
  libfuse3-dev libgtest-dev libisal-dev liblzma-dev libsodium-dev libxxhash-dev libzstd-dev zlib1g-dev)

# The exit status of a check that had nothing to check, as in Automake.
export SKIPPED=77

say() {
  echo "$(basename "$0"): $*" >&2
}

fail() {
  say "$@"
  exit 1
}

# Sets $work to a folder that is removed when the script ends.
make_work_folder() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  local package missing=()
  if ! command -v apt-get >/dev/null; then
    say "this system has no apt-get; assuming that it has its own form of: $*"
    return
  fi
  local installed
  installed=$(dpkg-query --show --showformat='${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
  for package; do
    grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || command -v sudo >/dev/null ||
    fail "packages are missing and so is sudo; as root, run: apt-get install ${missing[*]}"
  say "installing missing packages: ${missing[*]}"
  {
    as_root apt-get -qq update || say "some package lists could not be updated; trying with the rest"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 install \
      --no-install-recommends "${missing[@]}"
  } </dev/null >&2 || fail "could not install: ${missing[*]}"
}

# Configures $build with the given CMake options. A folder that is already configured keeps its generator.
configure() {
  local generator=(-G Ninja)
  [ ! -e "$build/CMakeCache.txt" ] || generator=()
  cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" </dev/null >&2
}

# Builds the named targets. Silent when there is nothing to do.
build_targets() {
  mkdir -p "$build"
  (
    flock 9 # two ends of one pipe may both get here
    need_packages "${build_packages[@]}"
    [ -e "$build/build.ninja" ] || [ -e "$build/Makefile" ] || configure -DSSMAR_BUILD_TOOLS=ON || exit
    cmake --build "$build" --parallel "$jobs" --target "$@" </dev/null |
      sed -uE '/^ninja: no work to do|\] Built target /d' >&2
  ) 9>"$build/.lock" || fail "the build failed"
}

# Lists the project's files that match the patterns, committed or not, each ended by a NUL.
project_files() {
  git -C "$root" ls-files -z --cached --others --exclude-standard -- "$@"
}

wait_for_a_free_core() {
  [ "$(jobs -pr | wc -l)" -lt "$jobs" ] || wait -n || true
}

# Prints the processor time of a command.
processor_seconds() {
  local TIMEFORMAT='%3U %3S'
  { time "$@" 2>&3; } 3>&2 2>&1 | awk '{ print $1 + $2 }'
}

size() { stat -c %s "$1"; }

# comes_back ARCHIVE PATH: unpacks PATH into ./out, and compares.
comes_back() {
  rm -rf out
  ssmar unpack -q --only "$(basename "$2")" "$1" out
  diff -r --no-dereference "$2" "out/$(basename "$2")"
}
