#!/bin/bash
# faces.sh PHOTOGRAPH: times the detector on one core, from a frame that needs no scaling to 4K.
set -euo pipefail
ln -s "$(realpath "$1")" "${folder:=$(mktemp -d)}/in.png"
trap 'rm -r "$folder"' EXIT
cd "$folder"
core=$(taskset -pc $$ | grep -oE '[0-9]+$')

# FORMAT WIDTH HEIGHT FRAMES
microseconds() {
  local start=${EPOCHREALTIME/[.,]/}
  taskset -c "$core" gst-launch-1.0 -q filesrc location=in.png ! pngdec ! videoconvertscale ! \
    "video/x-raw,format=$1,width=$2,height=$3,pixel-aspect-ratio=1/1" ! imagefreeze "num-buffers=$4" ! \
    gaussianpsffaces ! fakesink >&2 || return
  echo $((${EPOCHREALTIME/[.,]/} - start))
}

# FORMAT WIDTH HEIGHT FRAMES
best_of_five() {
  for _ in {1..5}; do microseconds "$@" || return; done | sort -n | sed -n 1p
}

for video in 'BGR 640 360' 'NV12 1920 1080' 'YUY2 1920 1080' 'NV12 3840 2160'; do
  read -ra video <<<"$video"
  one=$(best_of_five "${video[@]}" 1)
  many=$(best_of_five "${video[@]}" 51)
  tenths=$(((many - one) / 5000))
  echo "${video[*]}: $((tenths / 10)).$((tenths % 10)) ms a frame"
done
