# shellcheck shell=bash
# Set-up that the scripts share: finding or installing packages, and building.

root=$(cd "$(dirname "$(realpath "${BASH_SOURCE[0]}")")/.." && pwd)

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

has_command() { command -v "$1" >/dev/null; }
has_module() { pkg-config --exists "$1" 2>/dev/null; }
has_element() { gst-inspect-1.0 --exists "$1" 2>/dev/null; }
has_file() { compgen -G "$1" >/dev/null; }

# Looks for what a Debian package provides, so that the answer holds on other systems too.
has_package() {
  case $1 in
    g++) has_command c++ ;;
    ninja-build) has_command ninja ;;
    binutils) has_command nm ;;
    xz-utils) has_command xz ;;
    dpkg-dev) has_command dpkg-shlibdeps ;;
    debootstrap) has_file /usr/share/debootstrap/scripts/trixie ;;
    locales) has_file /usr/share/i18n/locales/de_DE ;;
    imagemagick) [[ $(convert -version 2>/dev/null) == 'Version: ImageMagick'* ]] ;;
    gnuplot-nox) has_command gnuplot ;;
    libclang-rt-dev) has_file "$(clang -print-resource-dir 2>/dev/null)/include/sanitizer" ;;
    qemu-user) has_command qemu-aarch64 ;;
    g++-aarch64-linux-gnu) has_command aarch64-linux-gnu-g++ ;;
    libhwy-dev:arm64) has_file /usr/lib/aarch64-linux-gnu/pkgconfig/libhwy.pc ;;
    libgmock-dev:arm64) has_file /usr/lib/aarch64-linux-gnu/pkgconfig/gmock.pc ;;
    libopencv-imgproc-dev) has_module opencv4 || has_file /usr/include/opencv4/opencv2/imgproc.hpp ;;
    libopencv-dnn-dev) has_module opencv4 || has_file /usr/include/opencv4/opencv2/dnn.hpp ;;
    libopencv-video-dev) has_module opencv4 || has_file /usr/include/opencv4/opencv2/video.hpp ;;
    opencv-data) has_file '/usr/share/[oO]pen*/haarcascades' ;;
    libgstreamer1.0-dev) has_module 'gstreamer-1.0 >= 1.22' ;;
    libgstreamer-plugins-base1.0-dev) has_module 'gstreamer-video-1.0 >= 1.22' ;;
    libgstreamer-plugins-bad1.0-dev) has_module gstreamer-analytics-1.0 ;;
    libhwy-dev) has_module 'libhwy >= 1.0.3' ;;
    libcurl4-gnutls-dev) has_module libcurl ;;
    libexempi-dev) has_module exempi-2.0 ;;
    libjpeg-dev) has_module libjpeg ;;
    libpng-dev) has_module libpng ;;
    libtiff-dev) has_module libtiff-4 ;;
    libwebp-dev) has_module libwebpdemux ;;
    python3-gi) /usr/bin/python3 -c 'import gi' 2>/dev/null ;;
    gir1.2-gst-plugins-base-1.0) has_file '/usr/lib*/*/girepository-1.0/GstVideo-1.0.typelib' ;;
    icc-profiles-free) has_file /usr/share/color/icc/compatibleWithAdobeRGB1998.icc ;;
    time) has_file /usr/bin/time ;;
    libgmock-dev) has_module gmock ;;
    libbenchmark-dev) has_module benchmark ;;
    libav*-dev | libheif-dev | libexif-dev) has_module "${1%-dev}" ;;
    libheif-plugin-x265) heif-enc --list-encoders 2>/dev/null | grep -q x265 ;;
    libavif-bin) has_command avifenc ;;
    mkvtoolnix) has_command mkvpropedit ;;
    libheif-examples) has_command heif-enc ;;
    libimage-exiftool-perl) has_command exiftool ;;
    gstreamer1.0-tools) has_command gst-launch-1.0 ;;
    gstreamer1.0-plugins-base) has_element videoconvert ;;
    gstreamer1.0-plugins-good) has_element pngenc ;;
    gstreamer1.0-plugins-bad) has_element jpegparse ;;
    gstreamer1.0-plugins-ugly) has_element x264enc ;;
    gstreamer1.0-libav) has_element avdec_h264 ;;
    gstreamer1.0-gl) has_element glupload ;;
    libgl1-mesa-dri) has_file '/usr/lib*/*/dri/swrast_dri.so' || has_file '/usr/lib*/dri/swrast_dri.so' ;;
    gstreamer1.0-opencv) has_element facedetect ;;
    *) has_command "$1" ;;
  esac
}

as_root() {
  ((EUID == 0)) || set -- sudo "$@"
  "$@"
}

# Prints those of these packages that are missing.
missing() {
  local package
  for package in "$@"; do has_package "$package" || echo "$package"; done
}

# Installs those of these packages that are missing, with apt; without it, names them and exits.
need() {
  local packages apt=(as_root env DEBIAN_FRONTEND=noninteractive apt-get)
  mapfile -t packages < <(missing "$@")
  ((${#packages[@]})) || return 0
  has_command apt-get || die "please install these packages (by their Debian names): ${packages[*]}"
  ((EUID == 0)) || has_command sudo || die "there is no sudo; as root, install: ${packages[*]}"
  echo "Installing ${packages[*]}"
  if [[ ${packages[*]} == *:arm64* ]]; then as_root dpkg --add-architecture arm64; fi
  "${apt[@]}" update -qq || echo "Going on with the package lists that there are." >&2
  quietly "${apt[@]}" install -y --no-install-recommends --no-upgrade "${packages[@]}" ||
    die "could not install ${packages[*]}"
  mapfile -t packages < <(missing "${packages[@]}")
  ((${#packages[@]} == 0)) || die "too old on this system (see docs/installing.md): ${packages[*]}"
}

# And what the plugin takes to build. Sets $plugin_alone to the options of a build with no extras.
need_to_build() {
  need g++ meson ninja-build pkg-config libhwy-dev libgstreamer1.0-dev \
    libgstreamer-plugins-base1.0-dev "$@"
  plugin_alone=(-Dauto_features=disabled)
  if has_module 'gstreamer-1.0 >= 1.24'; then
    need libgstreamer-plugins-bad1.0-dev
    plugin_alone+=(-Danalytics=enabled)
  fi
}

# And to run in a pipeline.
need_to_run() {
  need_to_build gstreamer1.0-{tools,plugins-base,plugins-good} "$@"
}

# The command and the detector: their options, and what they take to build.
extras=(-Dcommand=enabled -Dfaces=enabled)
extra_libraries=(lib{avcodec,avfilter,avformat,heif,jpeg,png,tiff,webp}-dev
  lib{exif,exempi,curl4-gnutls,opencv-{dnn,video}}-dev)

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) && return
  printf '%s\n' "$output" >&2
  return 1
}

# configure NAME [MESON OPTION...] sets up build/NAME, unless that is done with the same options.
configure() {
  local directory=$root/build/$1
  shift
  [[ $(cat "$directory/options" 2>/dev/null) == "$root $*" ]] && return
  rm -rf "$directory"
  quietly meson setup "$directory" "$root" "$@" && echo "$root $*" >"$directory/options"
}

# build NAME [MESON OPTION...]
build() {
  [[ -d $root/build/$1 ]] || echo "Building in build/$1; the first time takes a few minutes"
  configure "$@" && quietly ninja -C "$root/build/$1"
}

# Builds the plugins and the command, and lets the shell and GStreamer's tools find them.
use_product() {
  need_to_run "${extra_libraries[@]}" "$@"
  build demo "${plugin_alone[@]}" "${extras[@]}" || die "the build failed"
  export GST_PLUGIN_PATH=$root/build/demo/plugin${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
  PATH=$root/build/demo/tools/cli:$PATH
}
