#!/bin/bash
# faces.sh PHOTOGRAPH: times the detector on one core, from a frame that needs no scaling to 4K;
# and then the command with --faces, on a 1080p pan across a wall of portraits.
set -euo pipefail
ln -s "$(realpath "$1")" "${folder:=$(mktemp -d)}/in.png"
trap 'rm -r "$folder"' EXIT
cd "$folder"
core=$(taskset -pc $$ | grep -oE '[0-9]+$')

# FORMAT WIDTH HEIGHT FRAMES [PROPERTY...]
microseconds() {
  local start=${EPOCHREALTIME/[.,]/}
  taskset -c "$core" gst-launch-1.0 -q filesrc location=in.png ! pngdec ! videoconvertscale ! \
    "video/x-raw,format=$1,width=$2,height=$3,pixel-aspect-ratio=1/1" ! imagefreeze "num-buffers=$4" ! \
    gaussianpsffaces "${@:5}" ! fakesink >&2 || return
  echo $((${EPOCHREALTIME/[.,]/} - start))
}

# FORMAT WIDTH HEIGHT FRAMES [PROPERTY...]
best_of_five() {
  for _ in {1..5}; do microseconds "$@" || return; done | sort -n | sed -n 1p
}

# Enough frames for the further views of 1080p to come round twice.
milliseconds() {
  local one many
  one=$(best_of_five "${@:1:3}" 1 "${@:4}") && many=$(best_of_five "${@:1:3}" 81 "${@:4}") &&
    awk "BEGIN { printf \"%.1f\", ($many - $one) / 80000 }"
}

for video in 'BGR 640 360' 'NV12 1920 1080' 'NV12 3840 2160'; do
  read -ra video <<<"$video"
  echo "${video[*]}: $(milliseconds "${video[@]}") ms a frame; the plain view alone, $(milliseconds "${video[@]}" search=0 follow=0)"
done

ffmpeg -nostdin -v error -loop 1 -r 30 -t 5 -i in.png -preset veryfast -crf 20 \
  -vf 'loop=-1:1,tile=5x3,crop=1920:1080:3*n:2*n,noise=alls=4:allf=t,format=yuv420p,setpts=N/30/TB' -r 30 -frames 150 short.mp4
ffmpeg -nostdin -v error -stream_loop 4 -i short.mp4 -c copy long.mp4
for clip in short long; do
  /usr/bin/time -f "--faces on the $clip clip: %e s, %M kB" gaussianpsf $clip.mp4 out.mp4 --faces 2>&1 | tail -n 1
done
/usr/bin/time -f "The short clip with a box in its place: %e s" gaussianpsf short.mp4 out.mp4 --box 0,0,99,99
