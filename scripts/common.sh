# Sourced by the other scripts.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build ccache pkgconf qt6-base-dev qt6-svg-dev qt6-serialport-dev qt6-qpa-plugins
    libgl-dev libqcustomplot-dev libeigen3-dev libboost-dev libboost-serialization-dev nlohmann-json3-dev libhwy-dev
    libnanoflann-dev libnlopt-dev libhdf5-dev libmatio-dev libzip-dev libpugixml-dev zlib1g-dev libmuparser-dev
    libmodbus-dev libbenchmark-dev fonts-noto-core fonts-dejavu-core)

# The tests compile the exported C and the Arduino sketch for their own processors, and run them in emulators.
firmware_packages=(gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm gcc-avr avr-libc arduino-core-avr
    libsimavr-dev)

# Without this, ccache passes over every source that uses a precompiled header.
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime

# Installs those of the named Debian packages that are missing.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. Going on as if the counterparts of these were installed: $*" >&2
        return
    fi
    local missing=() as_root=() package
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing the missing Debian packages: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "That needs root, and sudo is not installed. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update </dev/null >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}" </dev/null >&2
}

# configure FOLDER [CMAKE OPTIONS]. All talk goes to standard error, which leaves standard output to the program.
configure() {
    local folder=$root/$1
    shift
    need_packages "${build_packages[@]}"
    if [[ ! -f $folder/build.ninja || $# -gt 0 ]]; then
        CCACHE_BASEDIR=$root cmake -S "$root" -B "$folder" -G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "$@" >&2
    fi
}

# build FOLDER TARGET...
build() {
    local folder=$root/$1
    shift
    CCACHE_BASEDIR=$root cmake --build "$folder" --parallel "$(nproc)" --target "$@" </dev/null >&2
}
