# Sourced by ./run: installs groups of packages.txt, from the system's packages or from conda-forge.

environments=${XDG_DATA_HOME:-$HOME/.local/share}/cenote
conda=$environments/conda

fail() {
  echo "error: $*" >&2
  exit 2
}

# Prints column $1 of packages.txt for the groups that follow.
packages_in() {
  awk -v column="$1" -v groups=" ${*:2} " \
    'index(groups, " " $1 " ") && !/^#/ && $column != "-" { print $column }' "$root/cmake/packages.txt"
}

missing_system_packages() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query -Wf '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || echo "$package"
  done
}

can_become_root() {
  ((EUID == 0)) || { command -v sudo >/dev/null && { sudo -n true 2>/dev/null || [[ " $(id -Gn) " =~ \ (sudo|admin)\  ]]; }; }
}

# Debian 12 has glibc 2.36, and it is the oldest system whose libraries will do.
system_will_do() {
  command -v apt-get >/dev/null &&
    dpkg --compare-versions "$(getconf GNU_LIBC_VERSION | cut -d ' ' -f 2)" ge 2.36 &&
    { [[ -z $(missing_system_packages $(packages_in 2 base)) ]] || can_become_root; }
}

# A build folder keeps the libraries that it was made with.
if [[ -n ${CENOTE_LIBRARIES-} ]]; then
  libraries=$CENOTE_LIBRARIES
elif [[ -f $build/CMakeCache.txt ]]; then
  grep -qF "$conda/" "$build/CMakeCache.txt" && libraries=conda || libraries=system
else
  system_will_do && libraries=system || libraries=conda
fi
case $libraries in
  system) python=/usr/bin/python3 ;;
  conda)
    python=$conda/bin/python
    export PATH=$conda/bin:$PATH CMAKE_PREFIX_PATH=$conda${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
    # The libraries need the environment's libstdc++, which is newer than the compiler's own.
    export CXX=$conda/bin/g++ LDFLAGS="-L$conda/lib ${LDFLAGS-}" ;;
  *) fail "CENOTE_LIBRARIES must be system or conda, and is \"$libraries\"" ;;
esac

# Clang takes about two thirds of GCC's time to build Cenote. It finds no standard library on a
# system whose newest GCC was installed without its C++ part.
compiler() {
  if [[ -n ${CXX-} ]]; then
    echo "$CXX"
  elif clang++ -std=c++20 -E -x c++ - <<<'#include <span>' &>/dev/null; then
    echo clang++
  else
    echo c++
  fi
}

# So that CMake looks again for optional libraries.
note_new_packages() { [[ ! -f $build/CMakeCache.txt ]] || touch "$build/CMakeCache.txt"; }

install_system_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so install the equivalents of these yourself: $*" >&2
    return
  fi
  local missing as_root=()
  mapfile -t missing < <(missing_system_packages "$@")
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  command -v "${as_root[0]-apt-get}" >/dev/null || fail "ask an administrator to install ${missing[*]}"
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
  note_new_packages
}

install_conda_packages() {
  local lock=$root/cmake/conda-$(uname -m).lock pins=$conda/conda-meta/pinned platform=linux-$(uname -m)
  local wanted=("${@/linux-\*/${platform/x86_64/64}}") asked=$conda/conda-meta/cenote-packages
  [[ -f $lock ]] || lock=/dev/null
  cmp -s "$lock" "$pins" && ! printf '%s\n' "${wanted[@]}" | grep -qvxFf "$asked" && return
  command -v micromamba >/dev/null ||
    fail "this system's libraries are too old, or cannot be installed without root." \
      "Install micromamba, and ./run will take them from conda-forge"
  echo "Installing ${wanted[*]} in $conda" >&2
  local options=(--yes --prefix "$conda" --override-channels --channel conda-forge)
  [[ -d $conda/conda-meta ]] || micromamba create "${options[@]}" >&2
  cmp -s "$lock" "$pins" || { : >"$asked"; cat "$lock" >"$pins"; }
  micromamba install "${options[@]}" "${wanted[@]}" >&2
  printf '%s\n' "${wanted[@]}" >>"$asked"
  note_new_packages
}

install_groups() {
  local packages
  mapfile -t packages < <(packages_in "$([[ $libraries == system ]] && echo 2 || echo 3)" base "$@")
  "install_${libraries}_packages" "${packages[@]}"
}

# Makes or updates the Python environment $1, to hold the packages in the file $2.
install_python_packages() {
  cmp -s "$2" "$1/requirements.txt" && return
  "$python" -m venv "$1" &&
    "$1/bin/pip" install --quiet --requirement "$2" >&2 &&
    cp "$2" "$1/requirements.txt"
}
