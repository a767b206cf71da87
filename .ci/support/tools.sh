# shellcheck shell=bash
# Installs and sets up what the scripts in .ci need to build for Windows and run Wine. They source it in the top folder.

windows=x86_64-pc-windows-gnu
mkdir -p "${CARGO_TARGET_DIR:-target}"
target=$(realpath "${CARGO_TARGET_DIR:-target}")

# Installs those of Debian's packages that are missing.
need_packages() {
    local as_root=()
    [ "$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" = $# ] && return
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# Lets Cargo build for Windows. It may put another toolchain on the path, which can build for nothing else.
use_windows_target() {
    need_packages gcc-mingw-w64-x86-64-win32
    [ -d "$(rustc --print target-libdir --target $windows)" ] && return
    local toolchain=$target/windows-toolchain
    local host
    host=$(rustc --print host-tuple)
    if [ ! -d "$toolchain" ]; then
        rustup target add $windows && return
        if ! command -v micromamba >/dev/null; then
            echo "kfm.exe needs Rust's target $windows. Install it, or micromamba, and try again." >&2
            exit 1
        fi
        # Where rustup cannot fetch the target, conda-forge has a toolchain with the source of the standard library.
        micromamba create --yes --quiet --prefix "$toolchain" --channel conda-forge --no-deps \
            rust=1.96.0 rust-src=1.96.0 "rust-std-$host=1.96.0"
    fi
    export PATH=$toolchain/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std
    # Its own linker is not installed.
    export "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$host")_LINKER=cc"
}

# Starts Wine with a C: drive of its own. The caller ends it with stop_wine.
start_wine() {
    # Without the preloader, a program now and then fails to start.
    need_packages wine wine64 wine64-preloader gcc-mingw-w64-x86-64-win32
    export WINEPREFIX=$target/wine WINEDEBUG=-all
    # Wine would offer to download .NET and a browser, and add to the desktop's menus.
    export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
    # It takes the encoding of file names from the locale.
    export LC_ALL=C.UTF-8
    mkdir -p "$WINEPREFIX"
    stop_wine
    # If the first program started these, they would keep its pipes open.
    wineserver --persistent
    wineboot >"$WINEPREFIX/boot.log" 2>&1
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -f "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" .ci/support/bcryptprimitives.c -ladvapi32
}

stop_wine() {
    WINEPREFIX=$target/wine wineserver --kill 2>/dev/null || true
}
