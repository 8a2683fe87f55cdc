# shellcheck shell=bash
# Inputs and checks for the scripts of these tests.

photograph=$SOURCE/docs/images/astronaut.png
PATH=$BUILD/tools/cli:$PATH

ff() { ffmpeg -nostdin -v error -y "$@"; }

# make_clip FILE [OPTION...] writes a second of H.264 and AAC, which pans across the photograph.
make_clip() {
  ff -loop 1 -t 1 -i "$photograph" -f lavfi -i sine=d=1 -vf 'crop=320:240:60+2*n:0,format=yuv420p' \
    -preset veryfast "${@:2}" "$1"
}

# probe FILE ENTRIES [STREAMS] prints what FFmpeg sees, on one line.
probe() {
  ffprobe -v error -select_streams "${3:-v}" -show_entries "$2" -of default=nw=1:nk=1 "$1" | xargs
}

# mark_rotated IN DEGREES OUT copies a video, as a phone stores one that is to be shown turned.
mark_rotated() {
  # FFmpeg 5 lacks the option, and FFmpeg 7 ignores the tag.
  ff -display_rotation "$2" -i "$1" -c copy "$3" 2>/dev/null ||
    ff -i "$1" -c copy -metadata:s:v rotate="$2" "$3"
  ((($(probe "$3" stream_side_data=rotation) - $2) % 360 == 0))
}

# psnr A B [FILTER] prints the whole decibels between two videos, after the filter; 99 if they are the same.
psnr() {
  local filter="settb=1,setpts=N,${3:-null}"
  ffmpeg -nostdin -i "$1" -i "$2" -lavfi "[0:v]${filter}[a];[1:v]${filter}[b];[a][b]psnr" -an -sn -f null - 2>&1 |
    sed -nE 's/average:inf/average:99/; s/.*average:([0-9]+).*/\1/p'
}

# sound FILE [TRACK] prints a checksum for each packet.
sound() { ff -i "$1" -map "0:a:${2:-0}" -c copy -f framemd5 - | awk '!/^#/ { print $6 }'; }

# changes A B prints the box around the pixels that differ, as WxH+X+Y.
changes() {
  convert \( "$1" -auto-orient \) "$2" -compose difference -composite -separate -evaluate-sequence max \
    -threshold 0 -compose over -bordercolor black -border 1 -trim -format '%wx%h+%[fx:page.x-1]+%[fx:page.y-1]' info:
}

# block LANGUAGE prints that block of the page on embedding.
block() { sed -n "/^\`\`\`$1/,/^\`\`\`$/{//!p}" "$SOURCE/docs/embedding.md"; }

# is_blur_of IN OUT SIGMA holds OUT against ImageMagick's blur of IN, both on grey. It allows for
# lossy coding and another border rule: a mean error of 1.5% of full scale.
is_blur_of() {
  local error
  error=$(convert -background gray \( "$1" -auto-orient -blur "0x$3" -alpha remove \) \
    \( "$2" -alpha remove \) -metric MAE -compare -format '%[distortion]' info:)
  [[ $(convert "$1" -auto-orient -format %wx%h info:) == $(identify -format %wx%h "$2") ]] &&
    awk "BEGIN { exit !($error < 0.015) }"
}

# blurs_through_gstreamer PLUGIN_FOLDER does the main job with that plugin, and with no other.
blurs_through_gstreamer() {
  local -x GST_PLUGIN_PATH=$1 GST_REGISTRY=$PWD/registry
  [[ $(gst-inspect-1.0 gaussianpsf) == *"$1"* ]] &&
    gst-launch-1.0 -q filesrc location="$photograph" ! pngdec ! gaussianpsf sigma=5 ! pngenc ! \
      filesink location=blurred.png &&
    is_blur_of "$photograph" blurred.png 5
}
